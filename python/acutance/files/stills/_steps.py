"""Takes a picture through a job's steps: the operation, the comparison and the enlargement."""

from collections.abc import Callable
from dataclasses import replace

from acutance._sizing import Size, Sizing
from acutance.files._job import Job
from acutance.files._operations import split_for_enlarging
from acutance.files.stills._enlarging import Enlarging
from acutance.files.stills._filtering import on_pictures
from acutance.files.stills._resizing import resized
from acutance.filters import enlarge
from acutance.media.limits import check_size
from acutance.media.metadata import Likeness
from acutance.media.stills import exif_block, xmp_packet
from acutance.media.stills.picture import Picture


class Steps:
    def __init__(self, job: Job) -> None:
        self._job, is_sequence = job, bool(job.input.sequence)
        small, large = split_for_enlarging(job.operation)
        self._in_place = on_pictures(job.operation, is_sequence=is_sequence)
        self._before_enlarging = on_pictures(small, is_sequence=is_sequence) if small else None
        self._enlarging = Enlarging(large, is_sequence=is_sequence) if large else None
        self._scale: float | None = None

    def __call__(self, picture: Picture) -> Picture:
        """It may change the picture that it is given."""
        size, compares = self._size_for(picture), self._job.encoding.compare
        if size is None:
            before = picture.pixels.copy() if compares else None
            picture = self._operated_on(picture, self._in_place)
        else:
            before = resized(picture, *size, enlarge) if compares else None
            picture = self._enlarged(self._operated_on(picture, self._before_enlarging), size)
        if before is not None:
            both = exif_block.turn_of(picture.tags.exif).side_by_side(before, picture.pixels)
            picture = replace(picture, pixels=both)
        return picture

    def _size_for(self, picture: Picture) -> Size | None:
        """None if it stays. A mask or a reduced copy grows as its picture did."""
        sizing, (height, width) = self._job.encoding.sizing, picture.pixels.shape[:2]
        if sizing is None:
            return None
        if picture.role != "picture" and self._scale is not None:
            sizing = Sizing(self._scale)
        transposed = exif_block.turn_of(picture.tags.exif).transposed
        size = sizing.size_for(width, height, transposed=transposed)
        self._scale = sizing.scale if sizing.box is None else max(size) / max(width, height)
        check_size(self._job.output or "", *size, "write")
        return None if size == (width, height) else size

    def _operated_on(self, picture: Picture, in_place: Callable[[Picture], None] | None) -> Picture:
        if in_place and not picture.is_data:
            in_place(picture)
        if (likeness := self._job.likeness) is Likeness.SAME:
            return picture
        exif, xmp = picture.tags.exif, picture.tags.xmp
        exif, xmp = (
            exif and exif_block.without_pictures(exif),
            xmp and xmp_packet.without_pictures(xmp),
        )
        return replace(picture, tags=replace(picture.tags, exif=exif, xmp=xmp), likeness=likeness)

    def _enlarged(self, picture: Picture, size: Size) -> Picture:
        # What it shows is as large as before, so each pixel covers less.
        scale, tags = self._scale or 1, picture.tags
        dpi = tags.dpi and (tags.dpi[0] * scale, tags.dpi[1] * scale)
        tags = replace(tags, dpi=dpi, exif=tags.exif and exif_block.enlarged(tags.exif, scale))
        if self._enlarging and not picture.is_data:
            pixels = self._enlarging(picture, size)
        else:
            pixels = resized(picture, *size, enlarge)
        return replace(picture, pixels=pixels, tags=tags, enlargement=scale)

"""Takes a picture through a job's steps: the operation, the comparison and the enlargement."""

from dataclasses import replace

from acutance.files._job import Job
from acutance.files._operations import Enlarging
from acutance.files.stills._filtering import on_pictures
from acutance.files.stills._resizing import resized
from acutance.filters import enlarge
from acutance.media.limits import check_size
from acutance.media.metadata import Likeness
from acutance.media.stills import exif_block, xmp_packet
from acutance.media.stills.picture import Picture


class Steps:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._in_place = on_pictures(job.operation, is_sequence=bool(job.input.sequence))

    def __call__(self, picture: Picture) -> Picture:
        """It may change the picture that it is given."""
        job = self._job
        before = picture.pixels.copy() if job.encoding.compare else None
        picture = self._operated_on(picture)
        if before is not None:
            both = exif_block.turn_of(picture.tags.exif).side_by_side(before, picture.pixels)
            picture = replace(picture, pixels=both)
        return self._enlarged(picture, job.enlarging) if job.enlarging else picture

    def _operated_on(self, picture: Picture) -> Picture:
        if not picture.is_data:
            self._in_place(picture)
        if (likeness := self._job.likeness) is Likeness.SAME:
            return picture
        exif, xmp = picture.tags.exif, picture.tags.xmp
        exif, xmp = (
            exif and exif_block.without_pictures(exif),
            xmp and xmp_packet.without_pictures(xmp),
        )
        return replace(picture, tags=replace(picture.tags, exif=exif, xmp=xmp), likeness=likeness)

    def _enlarged(self, picture: Picture, enlarging: Enlarging) -> Picture:
        width, height = enlarging.size_for(picture.pixels.shape[1], picture.pixels.shape[0])
        check_size(self._job.output or "", width, height, "write")

        # What it shows is as large as before, so each pixel covers less.
        scale, tags = enlarging.scale, picture.tags
        dpi = tags.dpi and (tags.dpi[0] * scale, tags.dpi[1] * scale)
        tags = replace(tags, dpi=dpi, exif=tags.exif and exif_block.enlarged(tags.exif, scale))
        pixels = resized(picture, width, height, enlarge)
        return replace(picture, pixels=pixels, tags=tags, enlargement=scale)

"""Several stills, a sequence or a stack, as footage."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.files.fusing._source import Source
from acutance.fusion import Frame
from acutance.measure._internal import Box, cut
from acutance.media.encoding import USUAL_RATE, Encoding
from acutance.media.metadata import MetadataItem
from acutance.media.paths import failure, quoted
from acutance.media.stills import exif_block
from acutance.media.stills.picture import Picture
from acutance.media.stills.ranging import SharedRange
from acutance.media.stills.reading import first_picture, inventory_of, read_still

_LUMA = np.array([[0.299], [0.587], [0.114]], np.float32)


class StillSource(Source):
    """One file may have many pages. The middle picture decides the colours and the depth."""

    def __init__(self, files: Sequence[Path], encoding: Encoding) -> None:
        super().__init__(files)
        format, still = read_still(files[len(files) // 2])
        self._is_stack, self.is_lossy, self.is_timed = len(files) == 1, still.lossy, False
        total = still.with_only("picture").count if self._is_stack else len(files)
        self._numbers = range(total)[encoding.excerpt_of_stills]
        if not self._numbers:
            raise ArgumentError("there are no frames in the part asked for")
        rate = encoding.fps or USUAL_RATE
        self.times = [float(number / rate) for number in self._numbers]

        ranging = SharedRange(files, total, encoding.sample_range, self.report.notes)
        self._like = like = ranging(self._stored_at(0 if self._is_stack else self.count // 2))
        self.peak, self.depth, self.sample_range = like.peak, like.depth, like.sample_range
        self.may_be_measurements = like.may_be_measurements
        cicp, is_stated = like.tags.cicp, like.tags.icc or like.tags.implied_icc
        if cicp:
            self.has_curve = not (cicp.is_hdr or cicp.is_linear)
        else:
            is_plain = like.depth <= 8 and format.name != "FITS"
            self.has_curve = like.pixels.dtype.kind != "f" and bool(is_plain or is_stated)

    def name_of(self, index: int) -> str:
        if self._is_stack:
            return f"page {self._numbers[index] + 1}"
        return quoted(Path(self._file_at(index).name))

    def picture_at(self, index: int) -> Picture:
        picture = self._stored_at(index)
        tags = replace(picture.tags, exif=exif_block.upright(picture.tags.exif))
        if tags.dpi and exif_block.turn_of(picture.tags.exif).transposed:
            tags.dpi = tags.dpi[::-1]
        colours = self._colours(picture, None)
        alpha = picture.upright()[..., picture.colours :] * (self.peak / picture.peak)
        pixels = np.dstack([colours, alpha]) if picture.alpha else colours
        if picture.model != self._like.model:
            tags.icc = self._like.tags.icc
        return replace(
            self._like, pixels=pixels, tags=tags, alpha=picture.alpha, inverted=False, native=None
        )

    def inventory_at(self, index: int) -> set[MetadataItem]:
        file = self._file_at(index)
        return inventory_of(file, read_still(file)[0])

    def read(self, start: int, stop: int) -> Generator[Frame]:
        for picture in self._stored(start, stop):
            height, width = picture.upright().shape[:2]
            yield Frame(width, height, partial(self._colours, picture), picture.pixels.nbytes)

    def _file_at(self, index: int) -> Path:
        return self.files[0 if self._is_stack else self._numbers[index]]

    def _stored_at(self, index: int) -> Picture:
        with closing(self._stored(index, index + 1)) as pictures:
            return next(pictures)

    def _stored(self, start: int, stop: int) -> Generator[Picture]:
        numbers = self._numbers[start:stop]
        pictures: Iterator[Picture]
        if self._is_stack:
            pages = read_still(self.files[0])[1].with_only("picture").pictures
            pictures = islice(pages, numbers.start, numbers.stop) if numbers else iter(())
        else:
            pictures = (_only_picture_in(self.files[number]) for number in numbers)
        for index, picture in enumerate(pictures, start):
            has_extra = picture.pixels.shape[2] > picture.colours + bool(picture.alpha)
            if picture.model not in ("grey", "rgb") or has_extra:
                reason = "only grey and RGB pictures can be fused, with or without alpha"
                raise failure("read", self._file_at(index), reason)
            yield picture

    def _colours(self, picture: Picture, box: Box | None) -> Pixels:
        """Upright, in the middle picture's units, and with no number where nothing was measured."""
        stored = cut(picture.upright(), box)[..., : picture.colours]
        samples = picture.peak - stored.astype(float) if picture.inverted else stored
        if picture.colours != self._like.colours:
            samples = samples @ _LUMA if picture.colours == 3 else samples.repeat(3, axis=2)
        if picture.peak != self.peak:
            samples = samples * np.float32(self.peak / picture.peak)
        holes = picture.holes_in(stored)
        return samples if holes is None else np.where(holes[..., None], np.nan, samples)


def _only_picture_in(file: Path) -> Picture:
    picture, count = first_picture(file)
    if count > 1:
        raise failure(
            "read", file, f"it has {count} pictures; give one such file, or several stills"
        )
    return picture

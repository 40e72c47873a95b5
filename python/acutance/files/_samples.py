"""Takes the pictures to measure from a file: a still's first, or frames from all over a video."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.files._paths import check_input, failure
from acutance.files.stills._formats import format_of
from acutance.measure._internal import Luma

if TYPE_CHECKING:
    from acutance.files.stills._picture import Picture

FRAMES = 7


class Sample(NamedTuple):
    """Upright, and with the samples that a filter would get."""

    pixels: Pixels
    bits: int | None = None
    interlaced_axis: int | None = None
    has_others: bool = False  # it is one page of several, or has two fields

    def field(self) -> Pixels:
        """Fields are sharpened one by one."""
        if self.interlaced_axis is None:
            return self.pixels
        return self.pixels[:, ::2] if self.interlaced_axis else self.pixels[::2]

    def one_moment(self) -> Pixels:
        """One field at the size of the frame, where two would comb."""
        if (axis := self.interlaced_axis) is None:
            return self.pixels
        return self.pixels.take(np.arange(self.pixels.shape[axis]) & ~1, axis)


def samples_of(
    path: Path, start: float | None = None, duration: float | None = None
) -> Iterator[Sample]:
    """The times, in seconds, choose a part of a video."""
    check_input(path)
    return _of_video(path, start, duration) if format_of(path) is None else _of_still(path)


def first_telling(samples: Sequence[Sample]) -> int:
    """The first that is not a black frame or a fade."""
    contrasts = [np.nan_to_num(Luma(each.pixels, each.bits)[::8, ::8]).std() for each in samples]
    return next(index for index, each in enumerate(contrasts) if each >= max(contrasts) / 2)


def sample_of(picture: "Picture") -> Sample:
    pixels = picture.upright()
    colours = pixels[..., :3] if picture.model in ("rgb", "cmyk") else pixels[..., 0]
    if pixels.dtype.name in ("uint8", "uint16") and picture.depth >= 8:
        return Sample(colours, picture.bits if pixels.itemsize == 2 else None)
    return Sample(np.divide(colours, picture.peak, dtype=np.float32))


def _of_still(path: Path) -> Iterator[Sample]:
    with needs("pillow", "measuring stills"):
        from acutance.files.stills._sharpen import first_picture

    picture, count = first_picture(path)
    yield sample_of(picture)._replace(has_others=count > 1)


def _of_video(path: Path, start: float | None, duration: float | None) -> Iterator[Sample]:
    with needs("av", "measuring video"):
        from acutance.files.video._frames import Converter
        from acutance.files.video._pixel_formats import working_format
        from acutance.files.video._sampling import sample_in
        from acutance.files.video.reading._container import open_container

    seen = set()
    for index in range(FRAMES):
        with open_container(path) as video:
            frame = video.frame_near(index / FRAMES, start, duration)
        if frame is None or frame.pts in seen:
            continue
        seen.add(frame.pts)
        working = working_format(frame.format)
        yield sample_in(Converter(working.name, frame.width, frame.height)(frame), like=frame)
    if not seen:
        raise failure(
            "read", path, f"it has no frames {'so late' if start else 'that can be decoded'}"
        )

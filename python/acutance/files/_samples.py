"""Takes the pictures to measure from a file: a still's first, or frames from all over a video."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.files._paths import check_input, failure
from acutance.files.stills._formats import format_of
from acutance.measure._internal import Luma

FRAMES = 7


class Sample(NamedTuple):
    """Upright, and with the samples that a filter would get."""

    pixels: Pixels
    bits: int | None = None
    interlaced_axis: int | None = None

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


def _of_still(path: Path) -> Iterator[Sample]:
    with needs("pillow", "measuring stills"):
        from acutance.files.stills._sharpen import first_picture

    picture = first_picture(path)
    pixels = picture.upright()
    colours = pixels[..., :3] if picture.model in ("rgb", "cmyk") else pixels[..., 0]
    if pixels.dtype.name in ("uint8", "uint16") and picture.depth >= 8:
        yield Sample(colours, picture.bits if pixels.itemsize == 2 else None)
    else:
        yield Sample(np.divide(colours, picture.peak, dtype=np.float32))


def _of_video(path: Path, start: float | None, duration: float | None) -> Iterator[Sample]:
    with needs("av", "measuring video"):
        from acutance.files.video._frames import Converter, planes_of
        from acutance.files.video._look import orientation_of
        from acutance.files.video._pixel_formats import depth_of, working_format
        from acutance.files.video.reading._container import open_container

    seen = set()
    for index in range(FRAMES):
        with open_container(path) as video:
            frame = video.frame_near(index / FRAMES, start, duration)
        if frame is None or frame.pts in seen:
            continue
        seen.add(frame.pts)
        working = working_format(frame.format)
        planes = planes_of(Converter(working.name, frame.width, frame.height)(frame))
        is_gbr = working.is_rgb and working.is_planar
        pixels = np.dstack([planes[1], planes[0], planes[2]]) if is_gbr else planes[0]
        if working.is_rgb and working.name.startswith("bgr"):
            pixels = pixels[..., 2::-1]
        orientation = orientation_of(frame)
        bits = depth_of(working) if pixels.itemsize == 2 else None
        yield Sample(
            orientation.upright(pixels),
            bits,
            int(orientation.transposed) if frame.interlaced_frame and frame.height > 1 else None,
        )
    if not seen:
        raise failure(
            "read", path, f"it has no frames {'so late' if start else 'that can be decoded'}"
        )

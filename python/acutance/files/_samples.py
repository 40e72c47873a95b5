"""Takes the pictures to measure from a file: a still's first, or frames from all over a video."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.files._encoding import Encoding
from acutance.files._kinds import is_still
from acutance.files._paths import failure
from acutance.files._sequences import Numbered, check_source
from acutance.files._spans import Span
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
    may_be_measurements: bool = False  # of its colours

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

    def within(self, span: Span | None) -> "Sample":
        if span is None:
            return self
        if bits := span.core_bits(self.pixels.dtype):
            return self._replace(bits=bits)
        return self._replace(pixels=span.shares(self.pixels).astype(np.float32), bits=None)


def samples_of(path: Path, encoding: Encoding, notes: list[str]) -> Iterator[Sample]:
    """`encoding` chooses the part of a video, and the range. `notes` tell of one that was found."""
    check_source(path)
    if Numbered.at(path) or is_still(path):
        return _of_stills(path, encoding, notes)
    return _of_video(path, encoding, notes)


def first_telling(samples: Sequence[Sample]) -> int:
    """The first that is not a black frame or a fade."""
    contrasts = [np.nan_to_num(Luma(each.pixels, each.bits)[::8, ::8]).std() for each in samples]
    return next(index for index, each in enumerate(contrasts) if each >= max(contrasts) / 2)


def sample_of(picture: "Picture") -> Sample:
    pixels = picture.upright()
    colours = pixels[..., :3] if picture.model in ("rgb", "cmyk") else pixels[..., 0]
    if picture.span:
        return Sample(colours).within(picture.span)
    if pixels.dtype.name in ("uint8", "uint16") and picture.depth >= 8:
        return Sample(colours, picture.bits if pixels.itemsize == 2 else None)
    return Sample(np.divide(colours, picture.peak, dtype=np.float32))


def _of_stills(path: Path, encoding: Encoding, notes: list[str]) -> Iterator[Sample]:
    with needs("pillow", "measuring stills"):
        from acutance.files.stills._ranging import Ranging
        from acutance.files.stills._reading import first_picture

    numbered = Numbered.at(path)
    files = list(numbered.part(encoding).values()) if numbered else [path]
    ranging = None
    for index in sorted({len(files) * step // FRAMES for step in range(FRAMES)}):
        picture, count = first_picture(files[index])
        ranging = ranging or Ranging(files, count * len(files), encoding.span, notes)
        sample = sample_of(ranging(picture))
        yield sample._replace(has_others=count > 1, may_be_measurements=picture.may_be_measurements)


def _of_video(path: Path, encoding: Encoding, notes: list[str]) -> Iterator[Sample]:
    with needs("av", "measuring video"):
        from acutance.files._job import Report
        from acutance.files.video._frames import Converter
        from acutance.files.video._pixel_formats import working_format
        from acutance.files.video._ranging import span_of_frames
        from acutance.files.video._sampling import sample_in
        from acutance.files.video.reading._open import open_container
        from acutance.files.video.reading._part import offering_salvage

    seen: set[int | None] = set()
    for index in range(FRAMES):
        opening = open_container(path, even_if_cut=encoding.salvage, fps=encoding.fps)
        with offering_salvage(), opening as video:
            frame = video.frame_near(index / FRAMES, encoding.start, encoding.duration)
        if frame is None or frame.pts in seen:
            continue
        if not seen:
            span = span_of_frames(path, encoding, frame, Report(notes=notes))
        seen.add(frame.pts)
        converted = Converter(working_format(frame.format).name, frame.width, frame.height)(frame)
        yield sample_in(converted, like=frame).within(span)
    if not seen:
        where = "so late" if encoding.start else "that can be decoded"
        raise failure("read", path, f"it has no frames {where}")

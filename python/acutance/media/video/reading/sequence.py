"""Reads numbered stills as a video."""

import math
from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import av
import numpy as np
from av.video.reformatter import ColorRange

from acutance.media.encoding import USUAL_RATE, Encoding
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.sequences import ImageSequence, gaps_in
from acutance.media.still_formats import GIF, StillFormat
from acutance.media.stills.fitting import Fitting
from acutance.media.stills.picture import Picture
from acutance.media.stills.reading import frame_in, read_still
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.pixel_formats import OF_STILLS
from acutance.media.video.reading.base import Index, Item, VideoInput

_FRAME = StillFormat("a video", (), b"", (8, 16), frozenset({"alpha", "cicp"}))


_FILES_ASKED = 16


class SequenceInput(VideoInput):
    def __init__(
        self, sequence: ImageSequence, encoding: Encoding, sample_range: SampleRange | None
    ) -> None:
        self.name, self.codec, self.aspect = sequence.pattern, sequence.pattern.suffix[1:], None
        self.rate, self.states_rate = encoding.fps or USUAL_RATE, encoding.fps is not None
        self._fitting = Fitting(_FRAME, sequence.pattern, lossless=encoding.lossless)
        self.lost, self.notes = self._fitting.lost, self._fitting.notes
        self._files = list(sequence.frames().items())
        self.stated_frames = len(self._files)
        self._sample_range, self._next = sample_range, 0

    def range_left_of(self, sample_range: SampleRange | None) -> SampleRange | None:
        """Samples that a frame cannot hold as they are have been brought to its whole range."""
        return (
            sample_range
            and self._fitting(
                replace(frame_in(self._files[0][1]), sample_range=sample_range)
            ).sample_range
        )

    @cached_property
    def _has_colour(self) -> bool:
        """Is asked only if a frame is grey, as a camera's are at night."""
        spread = self._files[:: max(len(self._files) // _FILES_ASKED, 1)]
        return any(frame_in(file).model == "rgb" for _, file in [*spread, self._files[-1]])

    def params(self, first: av.VideoFrame) -> StreamParameters:
        format, still = read_still(self._files[0][1])
        is_lossless = not still.lossy and format is not GIF
        return StreamParameters(rate=self.rate, time_base=1 / self.rate, is_lossless=is_lossless)

    def index(self, until: Fraction | None) -> Index:
        return replace(super().index(until), can_seek=True)

    def skip_towards(self, seconds: Fraction) -> None:
        self._next = max(math.floor(seconds * self.rate), 0)

    def read(self, warnings: list[str]) -> Generator[Item]:
        warnings += gaps_in([number for number, _ in self._files])
        for index, (_, file) in enumerate(self._files[self._next :], self._next):
            picture = frame_in(file)
            if picture.model not in ("grey", "rgb"):
                raise failure("read", file, "a video's frames are grey or RGB, and this is not")
            picture = self._fitting(replace(picture, sample_range=self._sample_range))
            frame = _frame_of(picture, in_colour=picture.model == "rgb" or self._has_colour)
            frame.pts, frame.duration, frame.time_base = index, 1, 1 / self.rate
            yield frame


def _frame_of(picture: Picture, *, in_colour: bool) -> av.VideoFrame:
    if picture.model == "grey" and (picture.alpha or in_colour):
        picture = replace(
            picture, pixels=picture.pixels[..., [0, 0, 0, 1][: 3 + bool(picture.alpha)]]
        )
    pixels = np.ascontiguousarray(picture.plain_pixels())
    frame = av.VideoFrame.from_ndarray(pixels, OF_STILLS[picture.pixels.shape[2], picture.depth])
    frame.color_range = ColorRange.JPEG
    if cicp := picture.tags.cicp:
        frame.color_primaries, frame.color_trc = cicp.primaries, cicp.transfer
    return frame

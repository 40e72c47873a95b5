"""Writes a video as numbered stills."""

from collections.abc import Callable
from pathlib import Path

import av

from acutance.media.colour import Cicp
from acutance.media.ranges import SampleRange
from acutance.media.sequences import ImageSequence
from acutance.media.still_formats import format_for
from acutance.media.stills.codecs import codec_of
from acutance.media.stills.fitting import Fitting
from acutance.media.stills.picture import Picture, Still, Tags
from acutance.media.stills.reading import blaming
from acutance.media.video.frames import planes_of
from acutance.media.video.parameters import orientation_of

_FIRST_NUMBER = 1  # as FFmpeg has it


class SequenceOutput:
    """Each frame is written once, upright."""

    def __init__(
        self,
        sequence: ImageSequence,
        draft_for: Callable[[int], Path],
        sample_range: SampleRange | None,
        lossless: bool,
        is_lossy: bool,
    ) -> None:
        format = format_for(sequence.pattern)
        self.fitting = Fitting(format, sequence.pattern, lossless=lossless)
        self._sequence, self._draft_for, self._codec = sequence, draft_for, codec_of(format)
        self._sample_range, self._lossless, self._is_lossy = sample_range, lossless, is_lossy
        self.warnings: set[str] = set()
        self._next = _FIRST_NUMBER

    def write(self, frame: av.VideoFrame) -> None:
        cicp = Cicp(frame.color_primaries, frame.color_trc)
        pixels = orientation_of(frame).upright(planes_of(frame)[0])
        picture = Picture.of(pixels, Tags(cicp=cicp if cicp.is_wide_or_hdr else None))
        picture.sample_range = self._sample_range
        still = Still([self.fitting(picture)], lossy=self._is_lossy)
        with blaming("write", self._sequence.file(self._next)):
            self._codec.write(self._draft_for(self._next), still, lossless=self._lossless)
        self.warnings.update(still.warnings)
        self._next += 1

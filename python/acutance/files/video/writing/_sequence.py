"""Writes a video as numbered stills."""

from collections.abc import Callable
from pathlib import Path

import av

from acutance.files._colour import Cicp
from acutance.files._sequences import Numbered
from acutance.files._spans import Span
from acutance.files.stills._fitting import Fitting
from acutance.files.stills._formats import format_for
from acutance.files.stills._picture import Picture, Still, Tags
from acutance.files.stills._reading import blaming
from acutance.files.video._frames import planes_of
from acutance.files.video._look import orientation_of

_FIRST_NUMBER = 1  # as FFmpeg has it


class SequenceOutput:
    """Each frame is written once, upright."""

    def __init__(
        self,
        numbered: Numbered,
        draft_for: Callable[[int], Path],
        span: Span | None,
        lossless: bool,
        is_lossy: bool,
    ) -> None:
        format = format_for(numbered.pattern)
        self.fitting = Fitting(format, numbered.pattern, lossless=lossless)
        self._numbered, self._draft_for, self._codec = numbered, draft_for, format.codec()
        self._span, self._lossless, self._is_lossy = span, lossless, is_lossy
        self.warnings: set[str] = set()
        self._next = _FIRST_NUMBER

    def write(self, frame: av.VideoFrame) -> None:
        cicp = Cicp(frame.color_primaries, frame.color_trc)
        pixels = orientation_of(frame).upright(planes_of(frame)[0])
        picture = Picture.of(pixels, Tags(cicp=cicp if cicp.is_wide_or_hdr else None))
        picture.span = self._span
        still = Still([self.fitting(picture)], lossy=self._is_lossy)
        with blaming("write", self._numbered.file(self._next)):
            self._codec.write(self._draft_for(self._next), still, lossless=self._lossless)
        self.warnings.update(still.warnings)
        self._next += 1

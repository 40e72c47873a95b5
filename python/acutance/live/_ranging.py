"""Finds black and white in a deep source as in a file, but frame by frame."""

import logging
from dataclasses import replace

from acutance._pixels import Pixels
from acutance.files import Span, Survey

_log = logging.getLogger("acutance")

_DRIFT = 0.25  # of its width, by which a scene may leave the range; nothing is clipped
_FRAMES_BEFORE_NARROWING = 25


class RangeFollower:
    """The range widens at once and narrows slowly, since each change starts a new history."""

    def __init__(self, asked: Span | None) -> None:
        self.asked = asked
        self._span: Span | None = None
        self._narrower_for = 0
        self._has_warned = False

    def span_for(self, samples: Pixels, peak: int) -> Span | None:
        """None if it is from zero to the `peak`."""
        own, survey = Span(0, peak), Survey(samples.dtype, peak)
        survey.add(samples)
        found, notes = survey.conclusion(self.asked, None)
        if self._span is None:
            for note in notes:
                _log.info("Note: %s", note)
        if self.asked or not survey.is_flat:  # as it is behind a thermal camera's shutter
            self._follow(found or own)
        return None if self._span == own else self._span

    def pass_over(self) -> None:
        if self.asked and not self._has_warned:
            self._has_warned = True
            _log.warning("--bits and --range were not used: YUV states its own range")

    def _follow(self, found: Span) -> None:
        span = self._span or found
        margin = _DRIFT * span.width
        has_left = not span.low - margin <= found.low <= span.high - found.width + margin
        self._narrower_for = self._narrower_for + 1 if found.width < span.width else 0
        if has_left or found.width > span.width or self._narrower_for > _FRAMES_BEFORE_NARROWING:
            self._span, self._narrower_for = found, 0
        else:
            self._span = replace(span, holds_all=span.holds_all and found.holds_all)

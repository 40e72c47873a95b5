"""Finds black and white in a deep source as in a file, but frame by frame."""

import logging
from dataclasses import replace

from acutance._pixels import Pixels
from acutance.media.ranges import RangeEstimator, SampleRange

_log = logging.getLogger("acutance")

_DRIFT = 0.25  # of its width, by which a scene may leave the range; nothing is clipped
_FRAMES_BEFORE_NARROWING = 25


class RangeFollower:
    """The range widens at once and narrows slowly, since each change starts a new history."""

    def __init__(self, asked: SampleRange | None) -> None:
        self.asked = asked
        self._sample_range: SampleRange | None = None
        self._narrower_for = 0
        self._has_warned = False

    def range_for(self, samples: Pixels, peak: int) -> SampleRange | None:
        """None if it is from zero to the `peak`."""
        own, estimator = SampleRange(0, peak), RangeEstimator(samples.dtype, peak)
        estimator.add(samples)
        found, notes = estimator.conclusion(self.asked, None)
        if self._sample_range is None:
            for note in notes:
                _log.info("Note: %s", note)
        if self.asked or not estimator.is_flat:  # as it is behind a thermal camera's shutter
            self._follow(found or own)
        return None if self._sample_range == own else self._sample_range

    def pass_over(self) -> None:
        if self.asked and not self._has_warned:
            self._has_warned = True
            _log.warning("--bits and --range were not used: YUV states its own range")

    def _follow(self, found: SampleRange) -> None:
        sample_range = self._sample_range or found
        margin = _DRIFT * sample_range.width
        has_left = (
            not sample_range.low - margin <= found.low <= sample_range.high - found.width + margin
        )
        self._narrower_for = self._narrower_for + 1 if found.width < sample_range.width else 0
        if (
            has_left
            or found.width > sample_range.width
            or self._narrower_for > _FRAMES_BEFORE_NARROWING
        ):
            self._sample_range, self._narrower_for = found, 0
        else:
            self._sample_range = replace(
                sample_range, holds_all=sample_range.holds_all and found.holds_all
            )

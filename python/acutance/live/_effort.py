"""Chooses Auto's effort for a live stream: "normal", unless that cannot keep up with the source."""

import logging
import statistics
from dataclasses import replace
from typing import TypeGuard

from acutance.filters import Auto, Effort, Filter, in_sequence, steps_of

_log = logging.getLogger("acutance")

_BUDGET = 0.85  # of the time between frames; the rest is for the sinks and the caller
# It judges by the median over both of these, so that a start or a hiccup changes nothing.
_SECONDS = 1.0
_FRAMES = 5


class Governor:
    """It only ever steps down, until the source's size or rate changes. So it cannot hunt."""

    def __init__(self) -> None:
        self.effort: Effort = "normal"
        self._source: object = None
        self._first: tuple[int, float] | None = None
        self._costs: list[float] = []

    def applied(self, filter: Filter) -> Filter:
        """With this effort wherever it was left out."""
        if self.effort == "normal" or not has_open_effort(filter):
            return filter
        steps = steps_of(filter)
        return in_sequence(*(replace(s, effort=self.effort) if _is_open(s) else s for s in steps))

    def count(self, source: object, number: int, arrived: float, cost: float) -> None:
        """Takes note of the seconds that a frame of a source of this kind took to sharpen."""
        if source != self._source:
            self.effort, self._source, self._first = "normal", source, None
        if self._first is None:
            self._first, self._costs = (number, arrived), []
            return
        self._costs.append(cost)
        frames, seconds = number - self._first[0], arrived - self._first[1]
        if seconds < _SECONDS or len(self._costs) < _FRAMES:
            return
        self._first, usual = None, statistics.median(self._costs)
        if usual > _BUDGET * seconds / frames:
            self.step_down(
                f"auto takes {1000 * usual:.0f} ms a frame at effort=normal, and frames come "
                f"every {1000 * seconds / frames:.0f} ms"
            )

    def step_down(self, reason: str) -> None:
        if self.effort == "normal":
            self.effort = "low"
            _log.warning("%s: going on at effort=low", reason)


def has_open_effort(filter: Filter) -> bool:
    return any(map(_is_open, steps_of(filter)))


def effort_in(filter: Filter) -> Effort | None:
    """That of its last `Auto`."""
    efforts = [step.effort or "normal" for step in steps_of(filter) if isinstance(step, Auto)]
    return efforts[-1] if efforts else None


def _is_open(step: Filter) -> TypeGuard[Auto]:
    return isinstance(step, Auto) and step.effort is None

"""Chooses Auto's effort for a live stream: "normal", unless that cannot keep up with the source."""

import logging
import math
import statistics
from dataclasses import replace
from typing import TypeGuard

from acutance.filters import Auto, Effort, Filter, in_sequence, steps_of

_log = logging.getLogger("acutance")

_BUDGET = 0.85  # of the time between frames; the rest is for the sinks and the caller
# It judges by the median over both of these, so that a start or a hiccup changes nothing.
_SECONDS = 1.0
_FRAMES = 5
_ROOM = 0.7  # of the time between frames, that "normal" must be expected to fit into
_FIRST_WAIT = 5.0  # seconds with such room, before it steps up
_SETTLED = 60.0  # seconds after which a step up has succeeded
_MOST_RATIO = 5.0  # of "normal" to "low". A higher one mostly means that some other load has gone.


class Governor:
    """It steps down at once, and up only once "low" has long left room for "normal".

    After a step up that fails it knows the true ratio of the two, and waits four times as long. So
    it does not hunt.
    """

    def __init__(self) -> None:
        self._start(None)

    def _start(self, source: object) -> None:
        self.effort: Effort = "normal"
        self._source = source
        self._first: tuple[int, float] | None = None
        self._costs: list[float] = []
        self._usual: dict[Effort, float] = {}  # the last median cost
        self._ratio: float | None = None
        self._wait = _FIRST_WAIT
        self._steady = math.inf  # seconds at "normal" since a step up, or at "low" with room

    def applied(self, filter: Filter) -> Filter:
        """With this effort wherever it was left out."""
        if self.effort == "normal" or not has_open_effort(filter):
            return filter
        steps = steps_of(filter)
        return in_sequence(*(replace(s, effort=self.effort) if _is_open(s) else s for s in steps))

    def count(self, source: object, number: int, arrived: float, cost: float) -> None:
        """Takes note of the seconds that a frame of a source of this kind took to sharpen."""
        if source != self._source:
            self._start(source)
        if self._first is None:
            self._first, self._costs = (number, arrived), []
            return
        self._costs.append(cost)
        frames, seconds = number - self._first[0], arrived - self._first[1]
        if seconds < _SECONDS or len(self._costs) < _FRAMES:
            return
        self._first, usual = None, max(statistics.median(self._costs), 1e-6)
        self._usual[self.effort], period = usual, seconds / frames
        if self.effort == "low":
            self._consider_stepping_up(period, seconds)
        elif usual > _BUDGET * period:
            self.step_down(
                f"auto takes {1000 * usual:.0f} ms a frame at effort=normal, and frames come "
                f"every {1000 * period:.0f} ms"
            )
        else:
            self._steady += seconds

    def step_down(self, reason: str) -> None:
        if self.effort == "low":
            return
        if self._steady < _SETTLED:
            self._wait, self._ratio = 4 * self._wait, self._usual["normal"] / self._usual["low"]
        else:
            self._wait, self._ratio = _FIRST_WAIT, None
        self.effort, self._first, self._steady = "low", None, 0
        _log.warning("%s: going on at effort=low", reason)

    def _consider_stepping_up(self, period: float, seconds: float) -> None:
        low = self._usual["low"]
        if self._ratio is None:
            self._ratio = min(self._usual.setdefault("normal", period) / low, _MOST_RATIO)
        self._steady = self._steady + seconds if self._ratio * low < _ROOM * period else 0
        if self._steady >= self._wait:
            self.effort, self._steady = "normal", 0
            _log.info("auto has time again: going on at effort=normal")


def has_open_effort(filter: Filter) -> bool:
    return any(map(_is_open, steps_of(filter)))


def effort_in(filter: Filter) -> Effort | None:
    """That of its last `Auto`."""
    efforts = [step.effort or "normal" for step in steps_of(filter) if isinstance(step, Auto)]
    return efforts[-1] if efforts else None


def _is_open(step: Filter) -> TypeGuard[Auto]:
    return isinstance(step, Auto) and step.effort is None

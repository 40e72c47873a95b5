"""What a video has taught: who keeps it, whose turn it is to add to it, and when it lapses."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from acutance import _core
from acutance._pixels import Pixels

# A gap is longer than both: a time-lapse has none, nor does a stream that drops a few frames.
_GAP_SECONDS = 1.0
_GAP_STEPS = 4


@dataclass(frozen=True)
class Measured:
    """What the latest frame was sharpened for.

    Attributes:
        blur: A Gaussian's standard deviation, in pixels.
        noise: A standard deviation, in 8-bit code values.
    """

    blur: float
    noise: float


class Histories:
    """Those of one video: one for each step that remembers, in order."""

    def __init__(self, replaced: "Histories | None" = None) -> None:
        """`replaced` are those of the video's former filter, which is not run again."""
        self._spare = [] if replaced is None else list(replaced._own)
        self._own: list[tuple[str, _core.History]] = []

    def next_for(self, light: str) -> _core.History:
        """What was measured in one kind of light does not hold for the other."""
        taken = next((each for each in self._spare if each[0] == light), None)
        if taken is not None:
            self._spare.remove(taken)
        self._own.append(taken or (light, _core.History()))
        return self._own[-1][1]

    @property
    def measured(self) -> Measured | None:
        """By the last step that measures."""
        figures = self._own[-1][1].measured if self._own else None
        return None if figures is None else Measured(*figures)

    @property
    def found_pixel_art(self) -> bool:
        return bool(self._own) and all(history.found_pixel_art for _, history in self._own)

    def reset(self) -> None:
        for _, history in self._own:
            history.reset()


class Remembering(NamedTuple):
    """A pass of the core, with the history that it adds each frame to."""

    plan: _core.Plan
    history: _core.History

    def run(self, source: Pixels, target: Pixels, /) -> bool:
        return self.plan.run(source, target, self.history)


class Turns:
    """A lock that threads get in the order of their arrival, which `Lock` does not promise."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: deque[object] = deque()

    def __len__(self) -> int:
        """The threads that have the turn or wait for it."""
        return len(self._queue)

    @contextmanager
    def take(self) -> Iterator[None]:
        ticket = object()
        try:
            with self._changed:
                self._queue.append(ticket)
                self._changed.wait_for(lambda: self._queue[0] is ticket)
            yield
        finally:  # also if Ctrl-C ends the wait
            with self._changed:
                if ticket in self._queue:
                    self._queue.remove(ticket)
                self._changed.notify_all()


class Continuity:
    """Tells from their times whether frames still follow on from each other."""

    def __init__(self, rate: float | None) -> None:
        self._step = 1 / rate if rate else 0.0
        self._last: float | None = None

    def breaks_at(self, seconds: float) -> bool:
        """Whether a long gap, or a step back, lies before the next frame, which has this time."""
        last, self._last = self._last, seconds
        if last is None:
            return False
        usual, self._step = self._step, max(seconds - last, 0)
        return seconds < last or self._step > max(_GAP_SECONDS, _GAP_STEPS * usual)

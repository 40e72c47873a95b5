"""What the sinks of one live run may see and change."""

import threading
from collections.abc import Callable
from fractions import Fraction

from acutance.filters import Auto, Filter, Gaussian, Laplacian, Rational, Step
from acutance.live._stream import Stream

# The filters that a button or a key can choose, since they need no settings. They go round, so
# from the default, which is last, the next is Auto.
OFFERED: tuple[type[Step], ...] = (Auto, Gaussian, Laplacian, Rational)

_UNKNOWN_RATE = 30


class Controls:
    def __init__(self, frames: Stream) -> None:
        self.frames = frames
        self.stopped = threading.Event()
        self._changing = threading.Lock()

    @property
    def problem(self) -> str | None:
        """Why no frames are coming just now."""
        return self.frames._feed.outages.problem

    @property
    def nominal_rate(self) -> Fraction:
        """For outputs that must state one."""
        return Fraction(self.frames._feed.rate or _UNKNOWN_RATE).limit_denominator(1001)

    def change_filter(self, change: Callable[[Filter], Filter]) -> None:
        with self._changing:
            self.frames.filter = change(self.frames.filter)

    def status(self) -> str:
        if problem := self.problem:
            return f"{problem}; reconnecting"
        stats = self.frames.stats
        text = (
            f"{stats.fps:.1f} fps   {1000 * stats.latency:.1f} ms latency   {stats.dropped} dropped"
        )
        if measured := self.frames.measured:
            text += f"   blur {measured.blur:.2f} px   noise {measured.noise:.1f}"
            text += f"   effort {self.frames.effort}"
        return text

    def stop(self) -> None:
        self.stopped.set()
        self.frames.close()

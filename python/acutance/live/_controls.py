"""What the sinks of one live run may see and change."""

import threading
from collections.abc import Callable
from fractions import Fraction

from acutance._sizing import SCREENS, Sizing
from acutance.filters import Auto, Filter, Gaussian, Laplacian, Rational, Step
from acutance.live._stream import Stream

# The filters that a button or a key can choose, since they need no settings.
OFFERED: tuple[type[Step], ...] = (Auto, Gaussian, Laplacian, Rational)

_UNKNOWN_RATE = 30


class Controls:
    def __init__(self, frames: Stream, *, may_resize: bool = True) -> None:
        self.frames, self.may_resize = frames, may_resize
        self._first_sizing = frames._sizing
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

    @property
    def size(self) -> str:
        return _name_of(self.frames._sizing)

    @property
    def sizes(self) -> list[str]:
        """Those to choose from."""
        return list(self._sizings()) if self.may_resize else [self.size]

    def change_size(self, name: str) -> None:
        if name != self.size and name in self.sizes:
            self.frames._resize(self._sizings()[name])

    def _sizings(self) -> dict[str, Sizing | None]:
        """Of the usual screens, only those that are larger than the source."""
        mode, asked = self.frames.mode, (self._first_sizing, self.frames._sizing)
        own = (mode.width, mode.height) if mode else (1, 1)
        usual = [each for each in SCREENS if each.size_for(*own) != own]
        larger = sorted(filter(None, {*usual, *asked}), key=lambda each: each.size_for(*own))
        return {_name_of(each): each for each in (None, *larger)}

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


def _name_of(sizing: Sizing | None) -> str:
    return sizing.text if sizing else "Original"

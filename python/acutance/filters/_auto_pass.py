"""Runs Auto: follows the pictures, and plans anew when what it measures has moved."""

from collections.abc import Callable
from typing import Self

from acutance import _core
from acutance._geometry import check_out
from acutance._pixels import Pixels
from acutance.filters._history import Measured
from acutance.filters._matched import Auto, matched_for
from acutance.filters._passes import run_passes
from acutance.measure._internal import Luma, Tracker


class AutoPass:
    """A `Pass` and a `History`."""

    def __init__(
        self,
        auto: Auto,
        bits: int,
        layout: str | None,
        plan_for: Callable[[_core.Filter], _core.Plan],
    ) -> None:
        self._auto, self._bits, self._layout, self._plan_for = auto, bits, layout, plan_for
        self._plan: _core.Plan | None = None
        self._tracker = Tracker()
        self.measured: Measured | None = None

    def reset(self) -> None:
        self._tracker, self.measured = Tracker(), None

    def take_over(self, replaced: Self) -> None:
        self._tracker, self.measured = replaced._tracker, replaced.measured

    def run(self, image: Pixels, out: Pixels) -> bool:
        """It never refuses the arrays, or it would be shown the same frame again."""
        if out is not image:
            check_out(out, image)
        found = Measured(*self._tracker.follow(Luma(image, self._bits, self._layout)))
        if self._plan is None or found != self.measured:
            matched = matched_for(found.blur, found.noise, self._auto.strength)
            self._plan, self.measured = self._plan_for(matched._in_core()), found
        run_passes([self._plan], image, out)
        return True

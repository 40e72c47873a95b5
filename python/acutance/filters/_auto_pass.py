"""Runs Auto: follows the pictures, and plans anew when what it measures has moved."""

import threading
from collections.abc import Callable

from acutance import _core
from acutance._pixels import Pixels
from acutance.filters._matched import Auto
from acutance.measure._luma import Luma
from acutance.measure._tracker import Figures, Tracker


class AutoPass:
    def __init__(
        self,
        auto: Auto,
        luma_of: Callable[[Pixels], Luma],
        plan_for: Callable[[_core.Stencil], _core.Plan],
    ) -> None:
        self._auto, self._luma_of, self._plan_for = auto, luma_of, plan_for
        self._tracker = Tracker()
        self._planned: tuple[Figures, _core.Plan] | None = None
        self._following = threading.Lock()

    @property
    def measured(self) -> Figures | None:
        """The blur and the noise that the last picture was sharpened for."""
        return self._planned[0] if self._planned else None

    def run(self, image: Pixels, out: Pixels) -> bool:
        # Never waits: in a forked child the lock may be held for ever.
        if not self._following.acquire(blocking=False):
            return self._plan(Tracker().follow(self._luma_of(image))).run(image, out)
        try:
            figures = self._tracker.follow(self._luma_of(image))
            if self._planned is None or self._planned[0] != figures:
                self._planned = figures, self._plan(figures)
            plan = self._planned[1]
        finally:
            self._following.release()
        return plan.run(image, out)

    def _plan(self, figures: Figures) -> _core.Plan:
        return self._plan_for(self._auto._for(*figures)._stencil())

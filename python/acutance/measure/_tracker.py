"""Follows the blur and the noise through a video, steadily and at little cost.

It counts frames and not seconds, so a file gives the same figures on every run.
"""

import numpy as np

from acutance.measure._luma import Luma, Reals
from acutance.measure._reading import Reading
from acutance.measure._scenes import Scenes

Figures = tuple[float, float]  # blur and noise

_USUAL_WAIT = 60  # frames between measurements
_SHORTEST_WAIT = 15  # while the picture's detail drifts
_DRIFT = 0.1
_NEW_WEIGHT = 0.5

# For blur and noise: changes count relative to the figure plus `_FLOOR`. One within the tolerance
# is ignored, and a larger one is made at `_PACE` a frame.
_FLOOR = np.array([0.3, 1.0])
_TOLERANCE = np.array([0.06, 0.1])
_PACE = np.array([0.006, 0.012])


class Tracker:
    def __init__(self) -> None:
        self._scenes = Scenes()
        self._believed: Reals = np.zeros(2)
        self._goal: Reals = np.zeros(2)
        self._figures: Reals = np.zeros(2)
        self._waited = 0
        self._detail_then = 0.0

    def follow(self, luma: Luma) -> Figures:
        """The blur and the noise to sharpen this frame for."""
        self._waited += 1
        if self._scenes.is_new(luma):
            self._believed = self._goal = self._figures = self._measure(luma)
        elif self._is_due():
            self._believed = self._believed + _NEW_WEIGHT * (self._measure(luma) - self._believed)
            moved = abs(self._believed - self._goal) > _TOLERANCE * (self._goal + _FLOOR)
            self._goal = np.where(moved, self._believed, self._goal)
        if self._figures.tolist() != self._goal.tolist():
            step = _PACE * (self._figures + _FLOOR)
            self._figures = self._goal.clip(self._figures - step, self._figures + step)
        return float(self._figures[0]), float(self._figures[1])

    def _is_due(self) -> bool:
        has_drifted = abs(self._scenes.detail - self._detail_then) > _DRIFT
        return self._waited >= (_SHORTEST_WAIT if has_drifted else _USUAL_WAIT)

    def _measure(self, luma: Luma) -> Reals:
        self._waited, self._detail_then = 0, self._scenes.detail
        return np.array(Reading.of(luma).to_correct)

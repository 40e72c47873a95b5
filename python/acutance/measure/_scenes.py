"""Tells a scene cut from motion, by a glance at a few rows of each frame.

It runs on every frame, so it makes as few calls to NumPy as it can.
"""

import math
from typing import NamedTuple

import numpy as np

from acutance.measure._luma import Luma, Reals

_ROWS = 8
_COLUMNS = 8
_MEMORY = 0.25  # the newest frame's weight in the usual change

# A change of 1 always is a cut, and one of `_LEAST` if it is that many times the usual.
_LEAST = 0.3
_UNUSUAL = 3
_LAYOUT_FOR_A_CUT = 0.85  # of the picture's contrast
_DETAIL_FOR_A_CUT = 0.5  # in the logarithm


class _Glance(NamedTuple):
    layout: list[float]  # the mean levels of a coarse grid
    contrast: float
    # The logarithms of the curvature at the finest scale, where noise shows, and at a coarser one,
    # where blur still does.
    fine: float
    coarse: float


class Scenes:
    def __init__(self) -> None:
        self._last: _Glance | None = None
        self._usual = 0.0

    @property
    def detail(self) -> float:
        """A logarithm that moves with the last frame's blur and noise."""
        return (self._last.fine + self._last.coarse) / 2 if self._last else 0

    def is_new(self, luma: Luma) -> bool:
        """Whether this frame starts a scene, as the first does."""
        before, now = self._last, _glance_at(luma)
        self._last = now
        if before is None:
            return True

        moved = math.dist(now.layout, before.layout) / math.sqrt(len(now.layout))
        layout_change = moved / max((now.contrast + before.contrast) / 2, 8)
        detail_change = max(abs(now.fine - before.fine), abs(now.coarse - before.coarse))
        change = max(layout_change / _LAYOUT_FOR_A_CUT, detail_change / _DETAIL_FOR_A_CUT)
        is_cut = change > min(max(_LEAST, _UNUSUAL * self._usual), 1)
        self._usual += _MEMORY * (min(change, _LEAST) - self._usual)
        return is_cut


def _glance_at(luma: Luma) -> _Glance:
    spacing, columns = max(luma.height // _ROWS, 1), min(_COLUMNS, luma.width)
    rows = luma[spacing // 2 :: spacing, : luma.width // columns * columns]
    if luma.is_float:
        np.nan_to_num(rows, copy=False)
    pieces = rows.reshape(len(rows) * columns, -1)
    layout: list[float] = (np.einsum("ij->i", pieces) / pieces.shape[1]).tolist()
    mean = sum(layout) / len(layout)
    contrast = math.dist(layout, [mean] * len(layout)) / math.sqrt(len(layout))
    return _Glance(layout, contrast, _curvature(rows), _curvature(rows[:, ::3]))


def _curvature(rows: Reals) -> float:
    steps = rows[:, 1:] - rows[:, :-1]
    bends = steps[:, 1:] - steps[:, :-1]
    return math.log(float(np.einsum("ij,ij", bends, bends)) / max(bends.size, 1) + 2) / 2

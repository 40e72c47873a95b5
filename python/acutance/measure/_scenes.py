"""Tells a scene cut from motion, by a glance at a few rows of each frame."""

import math

import numpy as np

from acutance.measure._luma import Luma, Reals

_ROWS = 10
_COLUMNS = 8
_MEMORY = 0.25  # the newest frame's weight in the usual change

# A change of 1 always is a cut, and one of `_LEAST` if it is that many times the usual.
_LEAST = 0.3
_UNUSUAL = 3
_LAYOUT_FOR_A_CUT = 0.7  # of the picture's contrast
_DETAIL_FOR_A_CUT = 0.5  # in the logarithm


class Scenes:
    def __init__(self) -> None:
        self.detail = 0.0  # the logarithm of the mean curvature, which follows blur and noise
        self._layout: Reals | None = None
        self._curvatures: Reals = np.zeros(2)
        self._usual = 0.0

    def is_new(self, luma: Luma) -> bool:
        """Whether this frame starts a scene, as the first does."""
        spacing = max(luma.height // _ROWS, 1)
        rows = luma[spacing // 2 :: spacing]
        if luma.is_float:
            np.nan_to_num(rows, copy=False)
        layout, curvatures = _layout_of(rows), _curvatures_of(rows)
        before, self._layout = self._layout, layout
        detail_change = float(abs(curvatures - self._curvatures).max())
        self._curvatures, self.detail = curvatures, float(curvatures.mean())
        if before is None:
            return True

        contrast = max(float(layout.std() + before.std()) / 2, 8)
        layout_change = float(abs(layout - before).mean()) / contrast
        change = max(layout_change / _LAYOUT_FOR_A_CUT, detail_change / _DETAIL_FOR_A_CUT)
        is_cut = change > min(max(_LEAST, _UNUSUAL * self._usual), 1)
        self._usual += _MEMORY * (min(change, _LEAST) - self._usual)
        return is_cut


def _layout_of(rows: Reals) -> Reals:
    columns = min(_COLUMNS, rows.shape[1])
    pieces = rows[:, : rows.shape[1] // columns * columns].reshape(len(rows), columns, -1)
    return np.asarray(np.einsum("ijk->ij", pieces) / pieces.shape[2])


def _curvatures_of(rows: Reals) -> Reals:
    """At the finest scale, where noise shows, and at a coarser one, where blur still does."""

    def of(samples: Reals) -> float:
        steps = samples[1:] - samples[:-1]
        bends = steps[1:] - steps[:-1]
        return math.log(float(np.einsum("i,i", bends, bends)) / max(bends.size, 1) + 2) / 2

    # Without the seams between rows, which in a smooth picture would outweigh all else.
    line = rows - (np.cumsum(np.append(0, rows[1:, 0] - rows[:-1, -1]), dtype=np.float32))[:, None]
    return np.array([of(line.ravel()), of(line.ravel()[::3])])

"""A kernel for each region of the frame, where the hand also turned."""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from acutance.measure._internal import Box, Luma
from acutance.psf._kernel import Kernel, extent_of, stacked
from acutance.psf._shake._coarse_to_fine import CoarseToFine
from acutance.psf._shake._pyramid import STEP, Pyramid
from acutance.psf._shake._search import CONVINCING, Shake
from acutance.psf._shake._trail import POINT, aligned, scaled

_MOST = 3  # each way
_SMALLEST_SIDE = 180
_KERNELS_ACROSS = 5  # a region, at least
_OVERLAP = 0.15  # of a region, on each side
_LARGEST = 900**2
_COARSE_AREA, _FINE_AREA = 35_000, 250_000
_SUSPICIOUS = 0.001  # the gain in a corner, in nats a pixel, that makes all regions worth a look
_BETTER, _FAR_BETTER = 0.003, 0.015  # that a region needs to keep its own kernel
_FIRST_SIDE = 40


class Regional(NamedTuple):
    kernels: Kernel  # rows x columns x height x width
    gain: float  # over one kernel for all


def kernels_by_region(luma: Luma, shake: Shake) -> Regional | None:
    """None if the one kernel does for the whole."""
    kernel = shake.kernel
    side = max(_KERNELS_ACROSS * extent_of(kernel), _SMALLEST_SIDE)
    rows, columns = (int(np.clip(each // side, 1, _MOST)) for each in (luma.height, luma.width))
    if rows * columns == 1:
        return None
    spans = product(_spans(luma.height, rows), _spans(luma.width, columns))
    regions = [_Region(luma, (x, y, w, h), kernel, shake.is_linear) for (y, h), (x, w) in spans]
    # A turn shows most in two opposite corners, if they have something to show it by.
    diagonals = (regions[0], regions[-1]), (regions[columns - 1], regions[-columns])
    corners = max(diagonals, key=lambda pair: min(each.detail() for each in pair))
    if all(each.promise(afresh=shake.gain < CONVINCING) < _SUSPICIOUS for each in corners):
        return None
    gains, kernels = zip(*(each.best_kernel() for each in regions), strict=True)
    if np.count_nonzero(gains) < max(len(gains) / 3, 2):
        return None
    grid = stacked(kernels)
    return Regional(grid.reshape(rows, columns, *grid.shape[1:]), float(np.mean(gains)))


def _spans(length: int, count: int) -> list[tuple[int, int]]:
    """The start and the length of each."""
    size = min(int(length / count * (1 + 2 * _OVERLAP)), length)
    starts = ((np.arange(count) + 0.5) * length / count - size / 2).clip(0, length - size)
    return [(int(start), size) for start in starts]


class _Region:
    def __init__(self, luma: Luma, box: Box, common: Kernel, is_linear: bool) -> None:
        self._luma, self._box, self._common, self._is_linear = luma, box, common, is_linear

    def detail(self) -> float:
        x, y, width, height = self._box
        step = max(min(width, height) // 48, 1)
        samples = np.nan_to_num(self._luma[y : y + height : step, x : x + width : step])
        return float(abs(np.diff(samples)).mean())

    def promise(self, *, afresh: bool) -> float:
        """What a kernel of its own gains at a coarse level: the common one adapted, or any."""
        levels = self._levels
        own = levels.scorer_of(levels.middle).gain(self._outline if afresh else self._adapted)
        return own - levels.gain(self._common, levels.middle, is_free=False)

    def best_kernel(self) -> tuple[float, Kernel]:
        """Its own and what that gains, or else the common one."""
        levels = self._levels
        own = levels.finished(self._outline)
        level = max(levels.middle - 1, 1)
        gain = levels.gain(own, level) - levels.gain(self._common, level)
        # With little to go by, a kernel shrinks to its brightest spot.
        least = _BETTER if 2 * extent_of(own) > extent_of(self._common) else _FAR_BETTER
        if gain <= least or levels.is_a_pattern(own, is_crisp=True):
            return 0, self._common
        return gain, aligned(own, self._common)

    @cached_property
    def _levels(self) -> CoarseToFine:
        pyramid = Pyramid.of(self._luma, self._box, _LARGEST)
        seen = pyramid.in_linear_light() if self._is_linear else pyramid
        return CoarseToFine(seen, _COARSE_AREA, _FINE_AREA)

    @cached_property
    def _adapted(self) -> Kernel:
        middle = self._levels.middle
        return self._levels.refined(scaled(self._common, STEP**-middle), middle, middle)

    @cached_property
    def _outline(self) -> Kernel:
        levels = self._levels
        afresh = levels.refined(POINT, levels.first_level(_FIRST_SIDE), levels.middle)
        return max(self._adapted, afresh, key=levels.scorer_of(levels.middle).gain)

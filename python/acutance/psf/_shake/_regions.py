"""A kernel for each region of the frame, where the hand also turned."""

import math
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import product

import numpy as np

from acutance.measure._internal import Box, Luma
from acutance.psf._kernel import Kernel, extent_of, stacked
from acutance.psf._shake._coarse_to_fine import CoarseToFine
from acutance.psf._shake._judge import Judge, Score
from acutance.psf._shake._pyramid import STEP, Pyramid
from acutance.psf._shake._scoring import Scorer
from acutance.psf._shake._sketching import USUAL
from acutance.psf._shake._trail import aligned, scaled

Place = tuple[int, int]  # a row and a column

_MOST = 3  # each way
_SMALLEST_SIDE = 180
_KERNELS_ACROSS = 5  # a region, at least
_OVERLAP = 0.15  # of a region, on each side
_LARGEST = 900**2
_COARSE_AREA, _FINE_AREA = 25_000, 150_000
_UNLIKE = 0.004  # nats a pixel, that a corner must gain for all regions to be worth a look
_BETTER = 0.4  # in the judge's gain, for a region to keep its own kernel
_LIKELY = 0.7  # and its chance
_FIRST_SIDE = 40


def kernels_by_region(luma: Luma, kernel: Kernel, least_share: float = 1 / 3) -> Kernel | None:
    """As rows x columns x height x width. None if the one kernel does for the whole."""
    side = max(_KERNELS_ACROSS * extent_of(kernel), _SMALLEST_SIDE)
    rows, columns = (int(np.clip(each // side, 1, _MOST)) for each in (luma.height, luma.width))
    if rows * columns == 1:
        return None
    spans = product(_spans(luma.height, rows), _spans(luma.width, columns))
    regions = {
        place: _Region(luma, (x, y, w, h), kernel)
        for place, ((y, h), (x, w)) in zip(np.ndindex(rows, columns), spans, strict=True)
    }
    # A turn shows most in two opposite corners, if they have something to show it by.
    diagonals = ((0, 0), (rows - 1, columns - 1)), ((0, columns - 1), (rows - 1, 0))
    for corner in max(diagonals, key=lambda pair: min(regions[each].detail() for each in pair)):
        if regions[corner].promise() >= _UNLIKE and (own := regions[corner].own_kernel()):
            found = _spread(regions, corner, own)
            break
    else:
        return None
    if len(found) < max(least_share * len(regions), 2):
        return None
    grid = stacked([aligned(found[at].kernel, kernel) if at in found else kernel for at in regions])
    return grid.reshape(rows, columns, *grid.shape[1:])


def _spread(regions: dict[Place, "_Region"], first: Place, own: Score) -> dict[Place, Score]:
    """Outward from one region. A kernel changes smoothly, so a neighbour's is a good start."""
    found = {first: own}
    for place in sorted(regions, key=partial(math.dist, first))[1:]:
        neighbours = [score.kernel for at, score in found.items() if math.dist(at, place) < 2]
        if score := regions[place].own_kernel(neighbours):
            found[place] = score
    return found


def _spans(length: int, count: int) -> list[tuple[int, int]]:
    """The start and the length of each."""
    size = min(int(length / count * (1 + 2 * _OVERLAP)), length)
    starts = ((np.arange(count) + 0.5) * length / count - size / 2).clip(0, length - size)
    return [(int(start), size) for start in starts]


class _Region:
    def __init__(self, luma: Luma, box: Box, common: Kernel) -> None:
        self._luma, self._box, self._common = luma, box, common

    def detail(self) -> float:
        x, y, width, height = self._box
        step = max(min(width, height) // 48, 1)
        samples = np.nan_to_num(self._luma[y : y + height : step, x : x + width : step])
        return float(abs(np.diff(samples)).mean())

    def promise(self) -> float:
        """What a kernel of its own gains at a coarse level, which is quick to find out."""
        common = scaled(self._common, STEP**-self._levels.middle)
        return self._coarse_gain(self._adapted) - self._coarse_gain(common)

    def own_kernel(self, neighbours: Sequence[Kernel] = ()) -> Score | None:
        """If one is clearly better than the common one."""
        levels, judge = self._levels, Judge(self._pyramid)
        scores = [judge.score(each) for each in neighbours]
        if scores:
            start = levels.adapted(max(scores, key=_gain).kernel)
        else:
            start = levels.outline(USUAL, _FIRST_SIDE)
        outline = max(self._adapted, start, key=self._coarse_gain)
        scores.append(judge.score(levels.finished(outline)))
        own, common = max(scores, key=_gain), judge.score(self._common)
        return own if own.gain > max(common.gain, 0) + _BETTER and own.chance > _LIKELY else None

    def _coarse_gain(self, kernel: Kernel) -> float:
        return self._scorer.gains(kernel)[0]

    @cached_property
    def _pyramid(self) -> Pyramid:
        return Pyramid.of(self._luma, self._box, _LARGEST)

    @cached_property
    def _levels(self) -> CoarseToFine:
        return CoarseToFine(self._pyramid, _COARSE_AREA, _FINE_AREA)

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self._pyramid.at(self._levels.middle, _COARSE_AREA))

    @cached_property
    def _adapted(self) -> Kernel:
        return self._levels.adapted(self._common)


def _gain(score: Score) -> float:
    return score.gain

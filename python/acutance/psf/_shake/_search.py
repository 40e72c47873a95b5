"""Finds one kernel for a picture, from coarse to fine.

The coarse levels are cheap and decide the kernel's outline, and no one setting gets that right on
every picture. So several routes climb them, and the judge picks the one that goes on.
"""

import math
from typing import NamedTuple

import numpy as np

from acutance.psf._kernel import Kernel, extent_of
from acutance.psf._shake._ladder import Ladder
from acutance.psf._shake._pyramid import STEP, Pyramid
from acutance.psf._shake._sketching import CAREFUL, GENEROUS, USUAL, Manner
from acutance.psf._shake._trail import POINT, scaled

SMALLEST_SIDE = 64

_SIZE_TO_JUDGE = 7
_FINEST_TO_JUDGE = 2  # a level at which noise and compression have faded


class _Route(NamedTuple):
    manner: Manner
    smallest_side: int  # of its first level
    is_linear: bool = False  # a lens blurs light, but a camera's own curve is unknown
    is_mirrored: bool = False  # also tries its kernel turned by half, whose spectrum is the same


_ROUTES = (
    _Route(GENEROUS, 32, is_mirrored=True),
    _Route(USUAL, 40),
    _Route(USUAL, 40, is_linear=True),
    _Route(CAREFUL, 70),
)


class Search:
    def __init__(self, pyramid: Pyramid) -> None:
        areas = np.clip(pyramid.area(0) / np.array([12, 4]), (50e3, 400e3), (150e3, 600e3))
        self._ladder, self._linear = (
            Ladder(each, *map(int, areas)) for each in (pyramid, pyramid.in_linear_light())
        )

    def run(self) -> tuple[Kernel, bool]:
        """The kernel, and whether it was found in linear light."""
        judge = self._ladder.judge_of(self._ladder.middle)
        outlines = [(each, route.is_linear) for route in _ROUTES for each in self._outlines(route)]
        outline, is_linear = max(outlines, key=lambda each: judge.gain(each[0]))
        return (self._linear if is_linear else self._ladder).finished(outline), is_linear

    def gain(self, kernel: Kernel, *, beside: Kernel | None = None) -> float:
        """Of a kernel that was found; or of a model, on the same terms as the one `beside` it."""
        size = extent_of(kernel if beside is None else beside)
        level = min(round(math.log(size / _SIZE_TO_JUDGE, STEP)), self._ladder.middle + 1)
        return self._ladder.gain(kernel, max(level, _FINEST_TO_JUDGE), is_free=beside is None)

    def _outlines(self, route: _Route) -> list[Kernel]:
        ladder = self._linear if route.is_linear else self._ladder
        first, middle = ladder.first_level(route.smallest_side), ladder.middle
        outline = ladder.climbed(POINT, first, middle, route.manner)
        if not route.is_mirrored:
            return [outline]
        mirrored = scaled(outline[::-1, ::-1], 1 / STEP)
        return [outline, ladder.climbed(mirrored, middle + 1, middle, route.manner)]

"""Finds one kernel for a picture, from coarse to fine.

The coarse levels are cheap and decide the kernel's outline, and no one setting gets that right on
every picture. So several routes go through them, and the one that scores best goes on.
"""

import math
from typing import NamedTuple

import numpy as np

from acutance.psf._kernel import Kernel, extent_of
from acutance.psf._shake._coarse_to_fine import CoarseToFine
from acutance.psf._shake._pyramid import STEP, Pyramid
from acutance.psf._shake._sketching import CAREFUL, GENEROUS, USUAL, Regularisation
from acutance.psf._shake._trail import POINT, centred, cleaned, scaled

SMALLEST_SIDE = 64
CONVINCING = 0.006  # a gain, in nats a pixel

_MOST_TRIES = 3
_FAINT_ARM = 0.25  # of a kernel's usual level
_SIZE_TO_SCORE = 7
_FINEST_TO_SCORE = 2  # a level at which noise and compression have faded


class Shake(NamedTuple):
    gain: float  # the scorer's, in nats a pixel
    kernel: Kernel
    is_linear: bool  # whether it was found in linear light


def _gain(shake: Shake) -> float:
    return shake.gain


class _Route(NamedTuple):
    regularisation: Regularisation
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
        self._levels, self._linear = (
            CoarseToFine(each, *map(int, areas)) for each in (pyramid, pyramid.in_linear_light())
        )

    def run(self, *, is_crisp: bool = False) -> Shake | None:
        """The best outline is finished; and then the next ones, as long as none convinces.

        None if it is the scene that repeats, which would mislead the others too.
        """
        scorer = self._levels.scorer_of(self._levels.middle)
        outlines = [
            max(
                (Shake(scorer.gain(k), k, route.is_linear) for k in self._outlines(route)),
                key=_gain,
            )
            for route in _ROUTES
        ]
        found: list[Shake] = []
        for _, outline, is_linear in sorted(outlines, key=_gain, reverse=True)[:_MOST_TRIES]:
            kernel = (self._linear if is_linear else self._levels).finished(outline)
            if self._levels.is_a_pattern(kernel, is_crisp=is_crisp):
                break
            gain = self._levels.gain(kernel, self._level_to_score(kernel))
            found.append(Shake(gain, kernel, is_linear))
            if gain >= CONVINCING:
                break
        return max(found, key=_gain, default=None)

    def lead(self, kernel: Kernel, model: Kernel) -> float:
        """How much more it gains than a model. A line and a slight curve differ only up close."""
        levels, coarse = self._levels, self._level_to_score(kernel)
        leads = [
            levels.gain(kernel, level) - levels.gain(model, level, is_free=False)
            for level in (coarse, max(coarse - 2, 1))
        ]
        return float(np.mean(leads))

    def _level_to_score(self, kernel: Kernel) -> int:
        level = round(math.log(extent_of(kernel) / _SIZE_TO_SCORE, STEP))
        return max(min(level, self._levels.middle + 1), _FINEST_TO_SCORE)

    def _outlines(self, route: _Route) -> list[Kernel]:
        levels = self._linear if route.is_linear else self._levels
        first, middle = levels.first_level(route.smallest_side), levels.middle
        outlines = [levels.refined(POINT, first, middle, route.regularisation)]
        if route.is_mirrored:
            mirrored = scaled(outlines[0][::-1, ::-1], 1 / STEP)
            outlines.append(levels.refined(mirrored, middle + 1, middle, route.regularisation))
        # A scene's long lines can grow faint arms on a kernel.
        return [*outlines, centred(cleaned(outlines[0], _FAINT_ARM, 0.05))]

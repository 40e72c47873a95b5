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
from acutance.psf._shake._trail import POINT, centred, cleaned, scaled

SMALLEST_SIDE = 64
CONVINCING = 0.006  # a gain, in nats a pixel

_MOST_TRIES = 3
_FAINT_ARM = 0.25  # of a kernel's usual level
_SIZE_TO_JUDGE = 7
_FINEST_TO_JUDGE = 2  # a level at which noise and compression have faded


class Shake(NamedTuple):
    gain: float  # the judge's, in nats a pixel
    kernel: Kernel
    is_linear: bool  # whether it was found in linear light


def _gain(shake: Shake) -> float:
    return shake.gain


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

    def run(self, *, is_crisp: bool = False) -> Shake | None:
        """The best outline is finished; and then the next ones, as long as none convinces.

        None if it is the scene that repeats, which would mislead the others too.
        """
        judge = self._ladder.judge_of(self._ladder.middle)
        outlines = [
            max(
                (Shake(judge.gain(k), k, route.is_linear) for k in self._outlines(route)), key=_gain
            )
            for route in _ROUTES
        ]
        found: list[Shake] = []
        for _, outline, is_linear in sorted(outlines, key=_gain, reverse=True)[:_MOST_TRIES]:
            kernel = (self._linear if is_linear else self._ladder).finished(outline)
            if self._ladder.is_a_pattern(kernel, is_crisp=is_crisp):
                break
            gain = self._ladder.gain(kernel, self._level_to_judge(kernel))
            found.append(Shake(gain, kernel, is_linear))
            if gain >= CONVINCING:
                break
        return max(found, key=_gain, default=None)

    def lead(self, kernel: Kernel, model: Kernel) -> float:
        """How much more it gains than a model. A line and a slight curve differ only up close."""
        ladder, coarse = self._ladder, self._level_to_judge(kernel)
        leads = [
            ladder.gain(kernel, level) - ladder.gain(model, level, is_free=False)
            for level in (coarse, max(coarse - 2, 1))
        ]
        return float(np.mean(leads))

    def _level_to_judge(self, kernel: Kernel) -> int:
        level = round(math.log(extent_of(kernel) / _SIZE_TO_JUDGE, STEP))
        return max(min(level, self._ladder.middle + 1), _FINEST_TO_JUDGE)

    def _outlines(self, route: _Route) -> list[Kernel]:
        ladder = self._linear if route.is_linear else self._ladder
        first, middle = ladder.first_level(route.smallest_side), ladder.middle
        outlines = [ladder.climbed(POINT, first, middle, route.manner)]
        if route.is_mirrored:
            mirrored = scaled(outlines[0][::-1, ::-1], 1 / STEP)
            outlines.append(ladder.climbed(mirrored, middle + 1, middle, route.manner))
        # A scene's long lines can grow faint arms on a kernel.
        return [*outlines, centred(cleaned(outlines[0], _FAINT_ARM, 0.05))]

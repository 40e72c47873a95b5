"""Proposes kernels for a picture, the likeliest first, so that the judge can stop early.

The coarse levels are cheap and decide a kernel's outline, and no one setting gets that right on
every picture.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from acutance.psf._kernel import Kernel
from acutance.psf._shake._coarse_to_fine import CoarseToFine
from acutance.psf._shake._page import Page
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._sketching import CAREFUL, GENEROUS, USUAL

SMALLEST_SIDE = 64


class Search:
    def __init__(self, pyramid: Pyramid) -> None:
        self._pyramid = pyramid
        areas = np.clip(pyramid.area(0) / np.array([12, 4]), (50e3, 300e3), (150e3, 600e3))
        self._areas = int(areas[0]), int(areas[1])
        self._levels = CoarseToFine(pyramid, *self._areas)

    def started_from(self, kernel: Kernel) -> Kernel:
        return self._levels.finished(self._levels.adapted(kernel))

    def afresh(self) -> Iterator[Kernel]:
        levels = self._levels
        if page := Page.of(self._pyramid):
            yield page.kernel()
        yield (usual := levels.finished(levels.outline(USUAL, 40)))
        yield self.started_from(usual[::-1, ::-1])  # whose spectrum is the same
        # A lens blurs light, but a camera's own curve is unknown.
        yield self._linear.finished(self._linear.outline(USUAL, 40))
        yield levels.finished(levels.outline(CAREFUL, 70))
        yield self.started_from(levels.finished(levels.outline(GENEROUS, 32)))

    @cached_property
    def _linear(self) -> CoarseToFine:
        return CoarseToFine(self._pyramid.in_linear_light(), *self._areas)

"""Filters that are a formula over whole planes, and the pieces that they share."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from acutance import _core
from acutance._pixels import Pixels
from acutance.filters._base import Step
from acutance.filters._settings import Number, Travel
from acutance.filters._stencils import gaussian_mask

# HxW floats, from 0 for black to 1 for white.
Plane = Pixels

NARROW = Number(0, _core.MAX_SIGMA, travel=Travel(0, 6, 0.1))
WIDE = Number(0, _core.MAX_SIGMA, travel=Travel(0, 120, 1))
SHARE = Number(0, 0.99, travel=Travel(0, 0.95, 0.01))


class Blur:
    """The core's blurs, for planes of one size and type. Each gives a new plane."""

    def __init__(self, plan_for: Callable[[_core.Stencil], _core.Plan]) -> None:
        self._plan_for = plan_for
        self._plans: dict[object, _core.Plan] = {}

    def __call__(self, plane: Plane, sigma: float) -> Plane:
        """A Gaussian spot, or for a sigma of 0 a point."""
        if sigma == 0:
            return plane.copy()
        return self._run(plane, sigma, lambda: gaussian_mask(sigma, blur_only=True))

    def by(self, plane: Plane, taps: Sequence[float]) -> Plane:
        """Across and down, with half of a symmetric kernel from its centre outward."""
        return self._run(plane, taps, lambda: _core.mask(taps, taps, blur_only=True))

    def _run(self, plane: Plane, key: object, stencil: Callable[[], _core.Stencil]) -> Plane:
        if key not in self._plans:
            self._plans[key] = self._plan_for(stencil())
        out = np.empty(plane.shape, plane.dtype)
        if not self._plans[key].run(np.ascontiguousarray(plane), out):
            raise AssertionError("the core refused a plain array")
        return out


@dataclass(frozen=True, repr=False)
class Formula(Step):
    # Whether the result is a drawing, of which the picture's colours are no part.
    _is_grey: ClassVar[bool] = False

    @abstractmethod
    def _formula(self, x: Plane, blur: Blur) -> Plane:
        """It leaves `x` as it is."""


def shifted(x: Plane, across: int, down: int) -> Plane:
    """Moved right and down, with its borders replicated."""
    height, width = x.shape
    padded = np.pad(x, [(max(by, 0), max(-by, 0)) for by in (down, across)], "edge")
    return padded[max(-down, 0) :, max(-across, 0) :][:height, :width]


def neighbours(x: Plane) -> list[tuple[Plane, Plane]]:
    """Left and right; then above and below."""
    padded = np.pad(x, 1, "edge")
    return [(padded[1:-1, :-2], padded[1:-1, 2:]), (padded[:-2, 1:-1], padded[2:, 1:-1])]

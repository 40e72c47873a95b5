"""Filters that are a formula over whole planes, and the pieces that they share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import ClassVar, Literal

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
    """The core's Gaussian blur, for planes of one size and type."""

    def __init__(self, plan_for: Callable[[_core.Stencil], _core.Plan]) -> None:
        self._plan = cache(lambda sigma: plan_for(gaussian_mask(sigma, blur_only=True)))

    def __call__(self, plane: Plane, sigma: float) -> Plane:
        """A sigma of 0 gives the plane itself."""
        if sigma == 0:
            return plane
        out = np.empty(plane.shape, plane.dtype)
        if not self._plan(sigma).run(np.ascontiguousarray(plane), out):
            raise AssertionError("the core refused a plain array")
        return out


@dataclass(frozen=True, repr=False)
class Formula(Step):
    # What becomes of the colour differences when only the luma is filtered. Dodging multiplies the
    # light, and would otherwise leave a lifted shadow ashen; a drawing has no colour.
    _colour: ClassVar[Literal["kept", "scaled", "dropped"]] = "kept"

    @abstractmethod
    def _formula(self, x: Plane, blur: Blur) -> Plane:
        """It leaves `x` as it is."""


def shifted(x: Plane, across: int, down: int) -> Plane:
    """Moved right and down, with its borders replicated."""
    height, width = x.shape
    padded = np.pad(x, [(max(by, 0), max(-by, 0)) for by in (down, across)], "edge")
    return padded[max(-down, 0) :, max(-across, 0) :][:height, :width]

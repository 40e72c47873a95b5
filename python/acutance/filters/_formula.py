"""Filters that are a formula over whole planes, and the memory that they work in."""

import math
import threading
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from acutance import _core
from acutance._cpu import plane_kernels
from acutance._pixels import Pixels
from acutance.filters._base import Step
from acutance.filters._settings import Number, Travel
from acutance.filters._stencils import gaussian_mask

# HxW floats, from 0 for black to 1 for white.
Plane = Pixels

NARROW = Number(0, _core.MAX_SIGMA, travel=Travel(0, 6, 0.1))
WIDE = Number(0, _core.MAX_SIGMA, travel=Travel(0, 120, 1))
SHARE = Number(0, 0.99, travel=Travel(0, 0.95, 0.01))


class Scratch(threading.local):
    """Arrays that mean nothing between pictures. Each thread sees its own.

    They are kept, since the page faults of fresh planes would take a third of a formula's time.
    """

    def __init__(self) -> None:
        self._buffers: list[Pixels] = []
        self._taken = 0

    @contextmanager
    def scope(self) -> Iterator[None]:
        """The arrays taken within it are free again after it."""
        taken = self._taken
        try:
            yield
        finally:
            self._taken = taken

    def array(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Pixels:
        size = math.prod(shape) * dtype.itemsize
        if self._taken == len(self._buffers):
            self._buffers.append(np.empty(size, np.uint8))
        elif self._buffers[self._taken].size < size:
            self._buffers[self._taken] = np.empty(size, np.uint8)
        self._taken += 1
        return self._buffers[self._taken - 1][:size].view(dtype).reshape(shape)

    def copy(self, pixels: Pixels) -> Pixels:
        copy = self.array(pixels.shape, pixels.dtype)
        np.copyto(copy, pixels)
        return copy


class Workspace:
    """Operations on planes of one size and type. Results last until the picture is done."""

    def __init__(self, plan_for: Callable[[_core.Filter], _core.Plan], scratch: Scratch) -> None:
        self._plan = cache(lambda sigma: plan_for(gaussian_mask(sigma, blur_only=True)))
        self._scratch = scratch

    def empty_like(self, plane: Plane) -> Plane:
        return self._scratch.array(plane.shape, plane.dtype)

    def blur(self, plane: Plane, sigma: float) -> Plane:
        """The core's Gaussian. A sigma of 0 gives the plane itself."""
        if sigma == 0:
            return plane
        out = self.empty_like(plane)
        if not self._plan(sigma).run(np.ascontiguousarray(plane), out):
            raise AssertionError("the core refused a plain array")
        return out

    def mixed(self, a: float, x: Plane, b: float, y: Plane, c: float = 0) -> Plane:
        """`a x + b y + c`, in one pass."""
        out = self.empty_like(x)
        plane_kernels().mix(a, np.ascontiguousarray(x), b, np.ascontiguousarray(y), c, out)
        return out

    def padded(self, plane: Plane, rims: Sequence[tuple[int, int]]) -> Plane:
        """As `np.pad(plane, rims, "edge")`."""
        (above, below), (left, right) = rims
        height, width = plane.shape
        out = self._scratch.array((above + height + below, left + width + right), plane.dtype)
        middle = out[above : above + height]
        middle[:, left : left + width] = plane
        middle[:, :left], middle[:, left + width :] = plane[:, :1], plane[:, -1:]
        out[:above], out[above + height :] = middle[0], middle[-1]
        return out

    def shifted(self, plane: Plane, across: int, down: int) -> Plane:
        """Moved right and down, with its borders replicated."""
        rims, kept = [], []
        for by, side in zip((down, across), plane.shape, strict=True):
            before, after = (min(max(each, 0), side - 1) for each in (by, -by))
            rims.append((before, after))
            kept.append(slice(after, side - before))
        return self.padded(plane[tuple(kept)], rims)


@dataclass(frozen=True, repr=False)
class Formula(Step):
    @abstractmethod
    def _formula(self, x: Plane, work: Workspace) -> Plane:
        """It leaves `x` as it is."""

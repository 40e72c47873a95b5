"""The sharpeners that Ramponi and Polesel (1998) weigh the rational filter against.

In the formulas samples are 8-bit code values. On each axis `a` and `b` are the neighbours of `x`,
and `z = 2x - a - b`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from acutance import _core
from acutance._cpu import plane_kernels
from acutance._geometry import strips_of
from acutance.filters._formula import Formula, Plane, Workspace
from acutance.filters._settings import Number, Travel, setting

Term = Callable[[Plane, Plane, Plane], Plane]  # of a, x and b

_CODES = 255
_AMOUNT = Number(0, _core.MAX_AMOUNT, travel=Travel(0, 4, 0.05))
_G0 = Number(_core.MIN_G0, _core.MAX_G0, travel=Travel(10, 2000, 10))


def _corrected(
    x: Plane, work: Workspace, gain: float, correction: Callable[[Plane], Plane]
) -> Plane:
    """`correction` gets a strip of rows with a rim of one pixel."""
    padded, result = work.padded(x, [(1, 1), (1, 1)]), work.empty_like(x)
    for rows in strips_of(x):
        result[rows] = x[rows] + gain * correction(padded[rows.start : rows.stop + 2])
    return result


def _over_axes(picture: Plane, work: Workspace, gain: float, term: Term) -> Plane:
    def correction(strip: Plane) -> Plane:
        x = strip[1:-1, 1:-1]
        across = term(strip[1:-1, :-2], x, strip[1:-1, 2:])
        return np.asarray(across + term(strip[:-2, 1:-1], x, strip[2:, 1:-1]))

    return _corrected(picture, work, gain, correction)


def _rational(picture: Plane, work: Workspace, amount: float, g0: float, g: Term) -> Plane:
    def term(a: Plane, x: Plane, b: Plane) -> Plane:
        activity = g(a, x, b) * (_CODES**2 / g0)
        return np.asarray((2 * x - a - b) * activity / (activity * activity + 1))

    return _over_axes(picture, work, 2 * amount, term)


@dataclass(frozen=True, repr=False)
class Cubic(Formula):
    """Sharpens by the square of the slope: no noise, but strong edges overshoot.

    Adds `amount z (a - b)^2` on each axis. The paper's amount is 0.001.
    """

    _purpose = "Compare"
    _example = "amount=0.001"

    amount: float = setting(0.0003, Number(0, 1, travel=Travel(0, 0.003, 0.00005)))

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        gain = self.amount * _CODES**2
        return _over_axes(x, work, gain, lambda a, x, b: (2 * x - a - b) * (a - b) ** 2)


@dataclass(frozen=True, repr=False)
class Teager(Formula):
    """Sharpens in proportion to the brightness, which spares the noise in shadows.

    Adds `(x^2 - ab) / scale` on each axis.
    """

    _purpose = "Compare"
    _example = "scale=128"

    scale: float = setting(256.0, Number(0.01, 1e9, travel=Travel(32, 1024, 16)))

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        return _over_axes(x, work, _CODES / self.scale, lambda a, x, b: x * x - a * b)


@dataclass(frozen=True, repr=False)
class OrderStatistic(Formula):
    """Sharpens by the median, which ignores lone specks; flat areas turn to patchwork.

    Adds `4 amount (median - mean)`, over 3x3.
    """

    _purpose = "Compare"
    _example = "amount=0.5"

    amount: float = setting(1.0, _AMOUNT)

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        return _corrected(x, work, 4 * self.amount, lambda strip: _median(strip) - _mean(strip))


@dataclass(frozen=True, repr=False)
class RationalVariance(Formula):
    """The rational filter led by the local variance, which noise also raises.

    As `Rational`, with `g` the variance of `a`, `x` and `b`.
    """

    _purpose = "Compare"
    _example = "g0=200"

    amount: float = setting(1.2, _AMOUNT)
    g0: float = setting(100.0, _G0)

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        def variance(a: Plane, x: Plane, b: Plane) -> Plane:
            return np.asarray((a - b) ** 2 / 6 + (2 * x - a - b) ** 2 / 18)

        return _rational(x, work, self.amount, self.g0, variance)


@dataclass(frozen=True, repr=False)
class RationalTeager(Formula):
    """The rational filter led by Teager's energy, which noise in bright areas raises most.

    As `Rational`, with `g = abs(x^2 - ab)`.
    """

    _purpose = "Compare"
    _example = "g0=400"

    amount: float = setting(1.2, _AMOUNT)
    g0: float = setting(1500.0, _G0)

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        return _rational(x, work, self.amount, self.g0, lambda a, x, b: abs(x * x - a * b))


def _mean(padded: Plane) -> Plane:
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return np.asarray((rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 9)


def _median(padded: Plane) -> Plane:
    plane_kernels().median(padded, result := np.empty_like(padded[2:, 2:]))
    return result

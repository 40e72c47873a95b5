"""The masking and dodging processes of Levi's survey (1974).

In the formulas `u` is the picture over its mean, `P` a Gaussian spot of `sigma` pixels, `*`
convolution, and `T` the spot's transfer function. A wide spot evens out the lighting; a narrow one
brings out edges. The response is that to a faint sine grating.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from acutance import _core
from acutance._cpu import plane_kernels
from acutance.filters._base import Light, Stencil
from acutance.filters._formula import NARROW, SHARE, WIDE, Formula, Plane, Workspace
from acutance.filters._powers import exp, log, power
from acutance.filters._settings import Number, Travel, setting
from acutance.filters._stencils import gaussian_mask

_GAMMA = Number(0, 4, travel=Travel(0, 2, 0.05))
_WEIGHT = Number(0, _core.MAX_AMOUNT, travel=Travel(0, 5, 0.05))
# Darker samples count as this, or a power of them would outweigh all around.
_FAINTEST = {"encoded": 1 / 100, "linear": 1 / 1300}


@dataclass(frozen=True, repr=False)
class Process(Formula):
    _colour = "scaled"

    def _is_linear(self) -> bool:
        return True

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        return relative(x, work, self.light, self._process)

    @abstractmethod
    def _process(self, u: Plane, work: Workspace) -> Plane: ...


def relative(
    x: Plane, work: Workspace, light: Light, process: Callable[[Plane, Workspace], Plane]
) -> Plane:
    """Runs a process on light that is positive and has a mean of 1. Black stays black.

    The process may overwrite that light.
    """
    faintest, kernels = _FAINTEST[light], plane_kernels()
    u = work.empty_like(x)
    mean = kernels.lift(x, faintest, u) / u.size
    if not np.isfinite(mean):
        known = u[np.isfinite(u)]
        mean = float(known.mean(dtype=float)) if known.size else 1
    u *= 1 / mean
    processed = process(u, work)
    kernels.unlift(x, faintest, mean, processed)
    return processed


def printed_through(u: Plane, mask: Plane, b: float) -> Plane:
    """What a mask of mean 1 lets through: `u (1 - b (mask - 1))`.

    In highlights that would fall so fast that tones reverse, and then turn negative. There it
    falls only as `1 / mask`, which holds them level. The result takes the place of `u`.
    """
    if b == 0:
        return u
    limit = max((1 + b) / (2 * b), min(1.5, 1 + 0.75 / b))
    plane_kernels().shade(u, limit * (1 + b), -limit * b, np.ascontiguousarray(mask), limit)
    return u


@dataclass(frozen=True, repr=False)
class LinearMask(Stencil):
    """The original unsharp mask, which subtracts a share `b` of a blurred copy.

    `(u - b u*P) / (1 - b)`, whose response is `(1 - bT) / (1 - b)`.
    """

    _example = "b=0.6,light=linear"

    sigma: float = setting(1.5, Number(0, _core.MAX_SIGMA, above=True, travel=Travel(0.3, 6, 0.1)))
    b: float = setting(0.5, SHARE)

    def _is_linear(self) -> bool:
        return True

    def _in_core(self) -> _core.Filter:
        return gaussian_mask(self.sigma, amount=self.b / (1 - self.b))


@dataclass(frozen=True, repr=False)
class DualSpot(Formula):
    """Scans with two spots and subtracts: a sharpener that spares the finest noise.

    `w1 u*P1 - w2 u*P2`, whose response is `w1 T1 - w2 T2`. Levels stay if `w1 - w2` is 1.
    """

    _example = "w1=4,w2=3"

    sigma1: float = setting(0.7, NARROW)
    sigma2: float = setting(1.6, NARROW)
    w1: float = setting(2.5, _WEIGHT)
    w2: float = setting(1.5, _WEIGHT)

    def _is_linear(self) -> bool:
        return True

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        return work.mixed(self.w1, work.blur(x, self.sigma1), -self.w2, work.blur(x, self.sigma2))


@dataclass(frozen=True, repr=False)
class Homomorphic(Process):
    """Masks the logarithm, so shadows gain as much contrast as highlights.

    `exp(gamma (log u - b (log u)*P) / (1 - b))`, whose response is `gamma (1 - bT) / (1 - b)`.
    With a wide spot and `gamma = 1 - b` it evens out the lighting and leaves detail as it is.
    """

    _example = "sigma=40,b=0.4,gamma=0.6"

    sigma: float = setting(4.0, WIDE)
    b: float = setting(0.3, SHARE)
    gamma: float = setting(1.0, _GAMMA)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        gain, density = self.gamma / (1 - self.b), log(u, out=u)
        masked = work.mixed(gain, density, -gain * self.b, work.blur(density, self.sigma))
        return exp(masked.clip(-40, 40, out=masked), out=masked)


@dataclass(frozen=True, repr=False)
class ClosedLoopDodge(Process):
    """Scans with a spot that dims where it is bright, as the LogEtron; a larger `k` is gentler.

    `u (1 + k) (P * (P*u + k)^-1)`, whose response is `1 - T^2 / (1 + k)`.
    """

    _purpose = "Even out lighting"
    _example = "k=0.2"

    sigma: float = setting(30.0, WIDE)
    k: float = setting(0.6, Number(0, 1000, travel=Travel(0, 5, 0.05)))

    def _process(self, u: Plane, work: Workspace) -> Plane:
        spot = np.add(work.blur(u, self.sigma), self.k, out=work.empty_like(u))
        np.divide(1 + self.k, spot, out=spot)
        return np.multiply(u, work.blur(spot, self.sigma), out=u)


@dataclass(frozen=True, repr=False)
class Transparencies(Process):
    """Lays a sharp positive on a blurred negative, each with a contrast of its own.

    `(u*P1)^gamma1 (u*P2)^-gamma2`, whose response is `gamma1 T1 - gamma2 T2`.
    """

    _purpose = "Even out lighting"
    _example = "gamma1=1.2,gamma2=0.9"

    sigma1: float = setting(0.0, NARROW)
    sigma2: float = setting(40.0, WIDE)
    gamma1: float = setting(1.1, _GAMMA)
    gamma2: float = setting(0.6, _GAMMA)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        negative = power(work.blur(u, self.sigma2), -self.gamma2, out=work.empty_like(u))
        positive = power(work.blur(u, self.sigma1), self.gamma1, out=u)
        return np.multiply(positive, negative, out=u)


@dataclass(frozen=True, repr=False)
class PhotographicMask(Process):
    """Prints through a blurred negative of contrast `gamma`, as in the darkroom.

    `u (u^-gamma * P)`, whose response is `1 - gamma T`.
    """

    _purpose = "Even out lighting"
    _example = "gamma=0.6"

    sigma: float = setting(40.0, WIDE)
    gamma: float = setting(0.4, _GAMMA)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        negative = power(u, -self.gamma, out=work.empty_like(u))
        return np.multiply(u, work.blur(negative, self.sigma), out=u)


@dataclass(frozen=True, repr=False)
class MultiplicativeMask(Process):
    """Prints through a blurred mask whose modulation is reversed and scaled by `b`.

    `u (1 - b (u*P - 1))`, whose response is `1 - bT`.
    """

    _purpose = "Even out lighting"
    _example = "b=0.6"

    sigma: float = setting(40.0, WIDE)
    b: float = setting(0.4, SHARE)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        return printed_through(u, work.blur(u, self.sigma), self.b)


@dataclass(frozen=True, repr=False)
class FluoroDodge(Process):
    """Lights the picture with a screen whose glow is quenched, by `a`, where it is bright.

    `u (1 - a ((u*P1)^gamma * P2)) / (1 - a)`, whose response is `1 - a gamma T1 T2 / (1 - a)`.
    """

    _purpose = "Even out lighting"
    _example = "a=0.6"

    sigma1: float = setting(28.0, WIDE)
    sigma2: float = setting(28.0, WIDE)
    a: float = setting(0.5, SHARE)
    gamma: float = setting(0.5, _GAMMA)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        quenching = power(work.blur(u, self.sigma1), self.gamma, out=work.empty_like(u))
        return printed_through(u, work.blur(quenching, self.sigma2), self.a / (1 - self.a))


@dataclass(frozen=True, repr=False)
class Herschel(Process):
    """Erases a share `a` of a print with a second, blurred exposure through the negative `n = 1/u`.

    `((n*P1)^-gamma1 - a (n*P2)^-gamma2) / (1 - a)`, whose response is
    `(gamma1 T1 - a gamma2 T2) / (1 - a)`.
    """

    _purpose = "Even out lighting"
    _example = "gamma1=0.7,a=0.4"

    sigma1: float = setting(0.0, NARROW)
    sigma2: float = setting(40.0, WIDE)
    gamma1: float = setting(0.7, _GAMMA)
    gamma2: float = setting(1.0, _GAMMA)
    a: float = setting(0.25, SHARE)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        n = power(u, -1, out=u)
        erased = power(work.blur(n, self.sigma2), -self.gamma2, out=work.empty_like(n))
        printed = power(work.blur(n, self.sigma1), -self.gamma1, out=n)
        return work.mixed(1 / (1 - self.a), printed, -self.a / (1 - self.a), erased)


@dataclass(frozen=True, repr=False)
class VelocityDodge(Process):
    """Scans with a spot that lingers where it is dark, until every area is equally bright.

    `u (P * (P*u)^-1)`, whose response is `1 - T^2`.
    """

    _purpose = "Even out lighting"
    _example = "sigma=15"

    sigma: float = setting(60.0, WIDE)

    def _process(self, u: Plane, work: Workspace) -> Plane:
        dwell = power(work.blur(u, self.sigma), -1, out=work.empty_like(u))
        return np.multiply(u, work.blur(dwell, self.sigma), out=u)

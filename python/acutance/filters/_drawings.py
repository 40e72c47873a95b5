"""Balanced masks and their kin, from Levi's survey (1974): they draw a picture, not improve it."""

from dataclasses import dataclass

from acutance import _core
from acutance.filters._formula import NARROW, SHARE, Formula, Plane, Workspace
from acutance.filters._settings import Number, Travel, Whole, setting

_AMOUNT = Number(0, _core.MAX_AMOUNT, travel=Travel(0, 10, 0.1))
_SHIFT = Whole(range(-100, 101), travel=Travel(-8, 8, 1))


@dataclass(frozen=True, repr=False)
class ToneLine(Formula):
    """A line drawing: a balanced mask, printed at very high contrast.

    `1 + contrast (x*P1 - x*P2 + threshold)`, between black and white. `threshold` is in 8-bit code
    values, and keeps noise off the paper.
    """

    _purpose = "Stylise"
    _example = "sigma1=1.5,sigma2=3"
    _colour = "dropped"

    sigma1: float = setting(0.8, NARROW)
    sigma2: float = setting(1.6, NARROW)
    contrast: float = setting(30.0, Number(0, _core.MAX_AMOUNT, travel=Travel(0, 200, 2)))
    threshold: float = setting(1.5, Number(0, 255, travel=Travel(0, 10, 0.1)))

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        p1, p2, gain = work.blur(x, self.sigma1), work.blur(x, self.sigma2), self.contrast
        drawn = work.mixed(gain, p1, -gain, p2, 1 + gain * self.threshold / 255)
        return drawn.clip(0, 1, out=drawn)


@dataclass(frozen=True, repr=False)
class BalancedMask(Formula):
    """Two spots of equal weight, about mid grey: flat areas and ramps vanish, and edges remain.

    `1/2 + amount (x*P1 - x*P2)`.
    """

    _purpose = "Stylise"
    _example = "sigma2=5"
    _colour = "dropped"

    sigma1: float = setting(0.7, NARROW)
    sigma2: float = setting(2.5, NARROW)
    amount: float = setting(3.0, _AMOUNT)

    def _is_linear(self) -> bool:
        return True

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        p1, p2 = work.blur(x, self.sigma1), work.blur(x, self.sigma2)
        return work.mixed(self.amount, p1, -self.amount, p2, 0.5)


@dataclass(frozen=True, repr=False)
class Relief(Formula):
    """Subtracts a sharp copy that is out of register, which embosses the picture.

    `1/2 + amount (x - x shifted)`; the shift is `across` to the right and `down`, in pixels.
    """

    _purpose = "Stylise"
    _example = "across=2,down=0"
    _colour = "dropped"

    across: int = setting(1, _SHIFT)
    down: int = setting(1, _SHIFT)
    amount: float = setting(1.5, _AMOUNT)

    def _is_linear(self) -> bool:
        return True

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        copy = work.shifted(x, self.across, self.down)
        return work.mixed(self.amount, x, -self.amount, copy, 0.5)


@dataclass(frozen=True, repr=False)
class PseudoRelief(Formula):
    """Subtracts only a share `b` of that copy, so the picture shows through its own relief.

    `(x - b (x shifted)) / (1 - b)`.
    """

    _purpose = "Stylise"
    _example = "across=3,down=2"

    across: int = setting(1, _SHIFT)
    down: int = setting(1, _SHIFT)
    b: float = setting(0.55, SHARE)

    def _is_linear(self) -> bool:
        return True

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        copy = work.shifted(x, self.across, self.down)
        return work.mixed(1 / (1 - self.b), x, -self.b / (1 - self.b), copy)

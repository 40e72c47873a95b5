"""The classic stencils of the core.

Levels are in 8-bit code values at every depth, so a setting means the same on any picture.
"""

from dataclasses import dataclass
from typing import Any, Literal

from acutance import _core
from acutance.filters._base import Stencil
from acutance.filters._settings import Number, Travel, Whole, Word, setting

_AMOUNTS = Travel(0, 4, 0.05)


@dataclass(frozen=True, repr=False)
class Rational(Stencil):
    """Sharpens soft detail, and leaves noise and already strong edges alone.

    On each axis, with `a` and `b` the neighbours of `x`, it adds
    `amount * (2x - a - b) * c`, where `c = 2 g0 g / (g**2 + g0**2)` and `g = (a - b)**2`
    (Ramponi and Polesel, 1998).

    Args:
        amount: The gain where `c` peaks.
        g0: The squared difference at which it peaks: 400 favours steps of 20 codes. Raise it for
            noisy pictures.
        axes: "x" alone suits interlaced video.
    """

    _example = "amount=1.5,g0=900"

    amount: float = setting(1.2, Number(0, _core.MAX_AMOUNT, travel=_AMOUNTS))
    g0: float = setting(400, Number(_core.MIN_G0, _core.MAX_G0, travel=Travel(25, 2500, 25)))
    axes: Literal["xy", "x", "y"] = setting("xy", Word("xy", "x", "y"))


@dataclass(frozen=True, repr=False)
class Laplacian(Stencil):
    """The classic 3x3 sharpener: the fastest, and it amplifies noise as much as detail.

    With four neighbours it adds `amount * (4x - their sum)`, and with eight
    `amount * (x - their mean)`.

    Args:
        passes: How often to repeat it, with no rounding or clipping in between.
    """

    _example = "amount=0.3,passes=2"

    amount: float = setting(0.5, Number(0, _core.MAX_AMOUNT, travel=_AMOUNTS))
    neighbours: int = setting(4, Whole(range(4, 9, 4), travel=Travel(4, 8, 4)))
    passes: int = setting(1, Whole(range(1, _core.MAX_PASSES + 1), travel=Travel(1, 4, 1)))

    def _is_linear(self) -> bool:
        return True


@dataclass(frozen=True, repr=False)
class Gaussian(Stencil):
    """The unsharp mask, for blur that is wider than a pixel.

    With `d` the picture less its Gaussian blur, it adds
    `clamp(amount * sign(d) * max(abs(d) - threshold, 0), -limit, limit)`.

    Args:
        sigma: The blur's standard deviation, in pixels.
        amount: A negative one softens; -1 gives the blur itself.
        threshold: Subtracted from the detail, which spares noise and leaves no seams.
        limit: The most that a pixel may change, which caps halos.
    """

    _example = "sigma=2,amount=0.8,threshold=2"

    sigma: float = setting(1.0, Number(0, _core.MAX_SIGMA, above=True, travel=Travel(0.3, 6, 0.1)))
    amount: float = setting(1.0, Number(-_core.MAX_AMOUNT, _core.MAX_AMOUNT, travel=_AMOUNTS))
    threshold: float = setting(0, Number(0, travel=Travel(0, 20, 0.5)))
    limit: float | None = setting(None, Number(0, optional=True, travel=Travel(0, 100, 1)))

    def _is_linear(self) -> bool:
        return self.threshold == 0 and self.limit is None


def gaussian_mask(sigma: float, **settings: Any) -> _core.Filter:
    """The settings are those of `_core.mask`."""
    down, spacing = _core.spaced_gaussian_taps(sigma)
    return _core.mask(_core.gaussian_taps(sigma), down, spacing=spacing, **settings)

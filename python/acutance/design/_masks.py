"""Levi and Mossel's masks. Each is a filter, and has its own transfer function as `.transfer`."""

from acutance.filters._designed import IdealMask, LensMask, Mode


def ideal_mask(
    sigma: float = 1, b: float = 0.75, damped: bool = False, *, mode: Mode = "linear"
) -> IdealMask:
    """The mask that undoes a blur of `sigma`, as far as a gain of `1 / (1 - b)` reaches.

    >>> ideal_mask(1.5, b=0.9).text
    'ideal-mask:sigma=1.5,b=0.9'
    """
    return IdealMask(sigma, b, damped, mode)


def lens_mask(
    diameter: float, defocus: float = 100, b: float = 0.75, *, mode: Mode = "linear"
) -> LensMask:
    """The mask that a lens makes, `defocus` quarter waves out of focus."""
    return LensMask(diameter, defocus, b, mode)

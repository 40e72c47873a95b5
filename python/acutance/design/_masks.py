"""Filters for a known blur: Young's recipes, and Levi and Mossel's masks.

Each of the latter has its own transfer function as `.transfer`.
"""

import math

import numpy as np

from acutance import _core
from acutance._arguments import number, whole_number
from acutance._imports import needs
from acutance.filters import MAX_BLUR, Chain, Curve, Gaussian, IdealMask, Laplacian, LensMask, Mode

_NARROWEST = 0.3  # a sampled Gaussian any narrower is only a weaker Laplacian


def laplacian_passes(sigma: float, passes: int = 2, neighbours: int = 4) -> Laplacian:
    """Laplacians that match the blur's inverse at low frequencies; more passes match it further.

    Returns:
        A `Laplacian` with that amount and so many passes.

    Raises:
        ValueError: A number is out of range.

    >>> laplacian_passes(1)
    Laplacian(amount=0.25, passes=2)
    """
    sigma = number("sigma", sigma, 0, MAX_BLUR)
    amount = sigma**2 / (2 * whole_number("passes", passes, 1))
    # A pixel less the mean of eight is 3/8 of a Laplacian.
    return Laplacian(amount * 8 / 3 if neighbours == 8 else amount, neighbours, passes)


def gimp_setting(period: float) -> float:
    """The setting for two passes of GIMP's old Sharpen, which `gimp-sharpen:` takes once rounded.

    Args:
        period: That of stripes whose contrast the blur halves, or twice the width of a line that
            it halves, in pixels. For a Gaussian it is 5.34 sigma.

    Returns:
        The sharpness, from 0 to 100, not yet rounded.

    Raises:
        ValueError: A number is out of range.

    >>> round(gimp_setting(17))
    87
    """
    period = number("period", period, 0, 1e6)
    return 4.6 * period**2 / (2 + 0.046 * period**2)


def two_masks(sigma: float, cap: float = 10) -> Chain:
    """The two Gaussian masks that together come nearest to the blur's inverse.

    The fit is to the blurred and masked contrast, up to the frequency at which the inverse reaches
    the cap.

    Args:
        cap: The most that both may add to the finest detail, as one mask's amount. Without it the
            radii would shrink to nothing, and the noise grow without end.

    Returns:
        A chain of two `Gaussian` filters.

    Raises:
        ValueError: A number is out of range.
    """
    with needs("scipy", "fitting masks"):
        from scipy.optimize import least_squares

    sigma = number("sigma", sigma, 0, MAX_BLUR, above=True)
    most = math.log1p(number("cap", cap, 0.01, _core.MAX_AMOUNT))
    frequencies = np.linspace(0, min(math.sqrt(most / 2) / (math.pi * sigma), 0.5), 64)
    blur = np.exp(-2 * (np.pi * sigma * frequencies) ** 2)

    def masks(terms: Curve) -> list[tuple[float, float]]:
        first, second, total, share = terms
        return [(first, math.expm1(total * share)), (second, math.expm1(total * (1 - share)))]

    def errors(terms: Curve) -> Curve:
        gains = [
            1 + amount * (1 - _sampled(radius, frequencies)) for radius, amount in masks(terms)
        ]
        return np.asarray(blur * gains[0] * gains[1] - 1)

    widest = 3 * sigma + 1
    bounds = (_NARROWEST, _NARROWEST, 0, 0), (widest, widest, most, 1)
    start = 0.4 * sigma + _NARROWEST, 0.7 * sigma + _NARROWEST, 0.9 * most, 0.6
    fitted = masks(least_squares(errors, start, bounds=bounds).x)
    # Rounded down, to stay under the cap.
    return Chain(*(Gaussian(round(r, 3), math.floor(1000 * amount) / 1000) for r, amount in fitted))


def _sampled(sigma: float, frequencies: Curve) -> Curve:
    """The transfer function of a Gaussian as the core samples it."""
    taps = np.array(_core.gaussian_taps(sigma))
    waves = np.cos(2 * np.pi * np.outer(frequencies, np.arange(len(taps))))
    return np.asarray(2 * waves @ taps - taps[0])


def ideal_mask(
    sigma: float = 1, b: float = 0.75, damped: bool = False, *, mode: Mode = "linear"
) -> IdealMask:
    """The mask that undoes a blur of `sigma`, as far as a gain of `1 / (1 - b)` reaches.

    Returns:
        A filter, for `acutance.sharpen` and the like.

    Raises:
        ValueError: A number is out of range.

    >>> ideal_mask(1.5, b=0.9).text
    'ideal-mask:sigma=1.5,b=0.9'
    """
    return IdealMask(sigma, b, damped, mode)


def lens_mask(
    diameter: float, defocus: float = 100, b: float = 0.75, *, mode: Mode = "linear"
) -> LensMask:
    """The mask that a lens makes, `defocus` quarter waves out of focus.

    Returns:
        A filter, for `acutance.sharpen` and the like.

    Raises:
        ValueError: A number is out of range.
    """
    return LensMask(diameter, defocus, b, mode)

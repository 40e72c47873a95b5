"""What a linear filter does to each frequency, found by running it on a faint impulse."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acutance._arguments import one_of
from acutance._errors import ArgumentError
from acutance.filters import Curve, Filter, Sharpener, as_filter, is_linear, steps_of

_GREY = 0.5
_FAINT = 1e-6
_NEGLIGIBLE = 1e-8  # of the impulse
_NEGLIGIBLE_SQUARED = 2e-5  # in a sum of squares
_RADII = 512, 1 << 15  # the first holds all but the widest filters
_WIDEST_SQUARE = 1000


def frequency_response(
    filter: Filter | str, frequencies: ArrayLike, *, axis: Literal["x", "y"] = "x"
) -> NDArray[Any]:
    """The gain of a linear filter, or a chain of them, on gratings that vary along one axis.

    For one of Levi's processes it is the response to a faint grating. It is complex only for a
    filter that is not symmetric, such as a relief.

    Returns:
        The gain at each frequency, in an array of the same shape.

    Raises:
        ValueError: The filter is not linear, as `Rational` or any with a threshold.

    >>> frequency_response("laplacian:amount=0.5", [0, 0.25, 0.5]).round(6).tolist()
    [1.0, 2.0, 3.0]
    """
    try:
        wanted = np.asarray(frequencies, float)
    except (TypeError, ValueError):
        raise ArgumentError("frequencies must be numbers, in cycles a pixel") from None
    spread = _line_spread(_linear(filter), one_of("axis", axis, ("x", "y")))
    turn = np.exp(-2j * np.pi * wanted)
    response = np.polynomial.polynomial.polyval(turn, spread) / turn ** (len(spread) // 2)
    is_symmetric = abs(spread - spread[::-1]).max() < 1e-4 * max(abs(spread).max(), 1)
    return np.asarray(response.real if is_symmetric else response)


def noise_gain(filter: Filter | str) -> float:
    """By how much a linear filter multiplies the standard deviation of white noise.

    Returns:
        The factor, which is 1 for a filter that changes nothing.

    Raises:
        ValueError: The filter is not linear.

    >>> round(noise_gain("laplacian:amount=0.5") ** 2, 6)
    10.0
    """
    linear = _linear(filter)
    spreads = (_line_spread(linear, axis, _NEGLIGIBLE_SQUARED) for axis in "yx")
    down, across = (min(len(each) // 2, _WIDEST_SQUARE) for each in spreads)
    return float(np.linalg.norm(_spread(linear, down + 1, across + 1)))


def _linear(filter: Filter | str) -> Filter:
    chosen = as_filter(filter)
    for step in steps_of(chosen):
        if not is_linear(step):
            raise ArgumentError(
                f"{step.text} is not linear, so it has no frequency response: "
                "what it does depends on the contrast"
            )
    return chosen


def _line_spread(filter: Filter, axis: str, negligible: float = _NEGLIGIBLE) -> Curve:
    """Centred, and no longer than it need be."""
    for radius in _RADII:
        spread = _spread(filter, *((0, radius) if axis == "x" else (radius, 0))).ravel()
        used = np.flatnonzero(abs(spread) > negligible * max(abs(spread).max(), 1))
        needed = int(abs(used - radius).max(initial=0))
        if needed < radius * 0.9:
            break
    return spread[radius - needed : radius + needed + 1]


def _spread(filter: Filter, down: int, across: int) -> Curve:
    """Beside the impulse lies an opposite one, so that the picture's mean stays."""
    impulse = np.zeros((2 * down + 1, 2 * across + 1))
    impulse[down, across] = _FAINT
    pair = np.concatenate([impulse, -impulse], axis=int(across > 0))
    sharpener = Sharpener(filter)
    change = (sharpener(_GREY + pair) - sharpener(_GREY - pair)) / (2 * _FAINT)
    return np.asarray(change[: len(impulse), : impulse.shape[1]])

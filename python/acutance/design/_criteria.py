"""How a filter renders a blurred step and three blurred bars, by Levi and Mossel's criteria."""

import math
from dataclasses import dataclass, field

import numpy as np

from acutance._arguments import number
from acutance._errors import ArgumentError
from acutance.design._response import frequency_response
from acutance.filters import Curve, DesignedMask, Filter, as_filter

# Both in units of the blur.
_STEP = 1 / 64
_HALF_SPAN = 256
_HIGHEST = 1.3  # the frequency at which the blur leaves 1e-14
_UNMASKED_DEVIATION = (math.sqrt(2) - 1) / (2 * math.sqrt(math.pi))


@dataclass(frozen=True, eq=False)
class StepResponse:
    """A unit step, blurred and then filtered.

    Attributes:
        deviation: The integral of its squared error, on the bright side.
        slope: Its angle at the edge, as a share of a right angle.
        overshoot: Its peak above 1.
        q1: The share of the blur's own deviation that is gone.
        q2: `slope / (1 + overshoot)**2`.
        profile: Its level at each of `distances` from the edge, in pixels.
    """

    deviation: float
    slope: float
    overshoot: float
    q1: float
    q2: float
    distances: Curve = field(repr=False)
    profile: Curve = field(repr=False)


@dataclass(frozen=True, eq=False)
class BarResponse:
    """Three bars of height 1, with gaps as wide, blurred and then filtered.

    Attributes:
        contrast: The middle of the middle bar, less that of a gap; negative if they are reversed.
        profile: The level at each of `distances` from the middle, in pixels.
    """

    contrast: float
    distances: Curve = field(repr=False)
    profile: Curve = field(repr=False)


def step_response(mask: Filter | str, sigma: float = 1) -> StepResponse:
    """How a designed mask, or any linear filter, renders an edge that is blurred by `sigma`.

    The scene is continuous, as in the paper. Large areas are scaled to a gain of 1, so a
    multiplicative mask gives the same as a linear one: its response to a faint step.

    Returns:
        The step's slope, overshoot, error and profile.

    Raises:
        ValueError: The filter is not linear, or a number is out of range.

    >>> from acutance.design import ideal_mask
    >>> round(step_response(ideal_mask(b=0.75)).slope, 2)
    0.38
    """
    distances, profile = _step(mask, sigma)
    middle, step = len(profile) // 2, distances[1] - distances[0]
    errors = (1 - profile[middle:]) ** 2
    deviation = float((errors.sum() - errors[0] / 2) * step)
    slope = 2 / math.pi * math.atan((profile[middle + 1] - profile[middle - 1]) / (2 * step))
    overshoot = max(0.0, round(float(profile.max()) - 1, 9))
    shown = abs(distances) <= 16 * sigma
    return StepResponse(
        deviation,
        slope,
        overshoot,
        1 - deviation / (_UNMASKED_DEVIATION * sigma),
        slope / (1 + overshoot) ** 2,
        distances[shown],
        profile[shown],
    )


def bar_response(mask: Filter | str, sigma: float = 1, width: float = 2) -> BarResponse:
    """As `step_response`, for three bars that are each `width` pixels wide.

    Returns:
        The contrast that the bars keep, and their profile.

    Raises:
        ValueError: The filter is not linear, or a number is out of range.
    """
    width = number("width", width, 0, above=True)
    distances, step = _step(mask, sigma)

    def bars(places: Curve) -> Curve:
        sides = (np.interp(places - (i - 2.5) * width, distances, step) for i in range(6))
        return np.asarray(sum((-1) ** i * side for i, side in enumerate(sides)))

    places = np.linspace(-1, 1, 801) * (2.5 * width + 6 * sigma)
    bar, gap = bars(np.array([0, width]))
    return BarResponse(float(bar - gap), places, bars(places))


def _step(mask: Filter | str, sigma: float) -> tuple[Curve, Curve]:
    filter, sigma = as_filter(mask), number("sigma", sigma, 0.05, 1000)
    count = round(2 * _HALF_SPAN / _STEP)
    frequencies = np.arange(2 * _HALF_SPAN * _HIGHEST) / (2 * _HALF_SPAN)
    if isinstance(filter, DesignedMask):
        gain = 1 - filter.b * filter.transfer(frequencies / sigma)
    else:
        gain = frequency_response(filter, frequencies / sigma)
    if abs(gain[0]) < 1e-3:
        raise ArgumentError(f"{filter.text} keeps nothing of flat areas, and so nothing of a step")
    line = np.fft.fftshift(
        np.fft.irfft(gain / gain[0] * np.exp(-2 * (np.pi * frequencies) ** 2), count)
    )
    return (np.arange(count, dtype=float) - count // 2) * (_STEP * sigma), np.cumsum(
        line
    ) - line / 2

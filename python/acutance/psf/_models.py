"""The spread functions of defocus, straight motion and Gaussian blur."""

import math

import numpy as np
from scipy import optimize, special

from acutance._arguments import number
from acutance.measure._internal import Reals
from acutance.psf._kernel import MAX_RADIUS, Kernel, trimmed

_FINE = 16  # samples a pixel, each way
_GAUSSIAN_RADIUS = 4


def disc(radius: float, fringe: float = 0) -> Kernel:
    """Defocus: even out to `radius`, then fading to nothing over a further `fringe` pixels.

    Each pixel holds its share of the area. The spectrum first vanishes at `0.61 / radius`.

    Returns:
        A 2-D float64 kernel with odd sides, which sums to 1.

    Raises:
        ValueError: A number is out of range.

    >>> disc(1).round(3).tolist()
    [[0.025, 0.145, 0.025], [0.145, 0.318, 0.145], [0.025, 0.145, 0.025]]
    """
    radius = number("radius", radius, 0, MAX_RADIUS, above=True)
    fringe = number("fringe", fringe, 0, MAX_RADIUS - radius)
    # A linear fringe is a stack of discs.
    layers = min(math.ceil(_FINE * fringe), 64) or 1
    radii = radius + fringe * (np.arange(layers) + 0.5) / layers
    if radii[-1] <= 0.5:
        return np.ones((1, 1))
    kernel_radius = math.ceil(radii[-1] - 0.5)
    sides = np.arange(-kernel_radius, kernel_radius + 2) - 0.5
    areas = np.zeros((len(sides), len(sides)))
    for each in radii:
        areas += _area_from_centre(sides, sides[:, None], each)
    shares = np.diff(np.diff(areas, axis=0), axis=1)
    return trimmed(np.where(shares > 1e-13 * areas.max(), shares, 0))


def motion(length: float, angle: float) -> Kernel:
    """Steady motion: the trail of a pixel that moves `length` pixels along a line.

    `angle` is in degrees, anticlockwise from the x axis as the picture is seen. The spectrum
    vanishes on lines `1 / length` apart, at right angles to the motion.

    Returns:
        A 2-D float64 kernel with odd sides, which sums to 1.

    Raises:
        ValueError: A number is out of range.

    >>> motion(2, 0).round(3).tolist()
    [[0.25, 0.5, 0.25]]
    """
    length = number("length", length, 0, 2 * MAX_RADIUS, above=True)
    steps = math.ceil(4 * _FINE * length)
    along = length * ((np.arange(steps) + 0.5) / steps - 0.5)
    return trail(along, np.ones(steps), number("angle", angle, -math.inf))


def gaussian(sigma: float) -> Kernel:
    """A Gaussian's share in each pixel, with a standard deviation of `sigma` pixels in all.

    Returns:
        A 2-D float64 kernel with odd sides, which sums to 1.

    Raises:
        ValueError: A number is out of range.

    >>> gaussian(2).shape
    (17, 17)
    """
    sigma = number("sigma", sigma, 0, MAX_RADIUS / _GAUSSIAN_RADIUS, above=True)
    radius = math.ceil(_GAUSSIAN_RADIUS * sigma)
    places = np.arange(-radius, radius + 1)

    def shares(width: float) -> Reals:
        found = np.diff(special.ndtr((np.arange(-radius, radius + 2) - 0.5) / width))
        return np.asarray(found / found.sum())

    # A pixel's own width adds to the spread, so the curve itself is a little narrower.
    width = optimize.brentq(lambda w: shares(w) @ places**2 - sigma**2, 1e-3, 2 * sigma + 1)
    return trimmed(np.outer(shares(width), shares(width)))


def trail(along: Reals, weights: Reals, angle: float) -> Kernel:
    """Spreads weights that lie on a line through the centre over the pixels that they overlap."""
    turn = math.radians(angle % 360)
    x, y = np.round(along * math.cos(turn), 9), np.round(-along * math.sin(turn), 9)
    radius = math.ceil(abs(along).max()) + 1
    kernel = np.zeros((2 * radius + 1, 2 * radius + 1))
    for row in (np.floor(y), np.floor(y) + 1):
        for column in (np.floor(x), np.floor(x) + 1):
            overlap = (1 - abs(y - row)) * (1 - abs(x - column))
            at = row.astype(int) + radius, column.astype(int) + radius
            np.add.at(kernel, at, weights * overlap)
    return trimmed(kernel)


def _area_from_centre(x: Reals, y: Reals, radius: float) -> Reals:
    """The signed area of a disc within the rectangle from its centre to (x, y)."""
    width, height = np.minimum(abs(x), radius), np.minimum(abs(y), radius)
    flat = np.minimum(
        width, np.sqrt((radius - height) * (radius + height))
    )  # as far as the top side is inside

    def under_arc(up_to: Reals) -> Reals:
        triangle = up_to * np.sqrt((radius - up_to) * (radius + up_to))
        return np.asarray((triangle + radius**2 * np.arcsin(up_to / radius)) / 2)

    area = flat * height + under_arc(width) - under_arc(flat)
    return np.asarray(area * np.sign(x) * np.sign(y))

"""Test targets: float32 pictures from 0.25 to 0.75, which leaves room for overshoot.

`size` is (width, height). `blur` is a Gaussian's standard deviation in pixels, applied exactly,
before sampling. With none, each pixel is the target's mean over its width.
"""

import math

import numpy as np
from numpy.typing import NDArray

from acutance._arguments import number, whole_number
from acutance._errors import ArgumentError
from acutance.measure._luma import Reals

__all__ = ["chirp", "slanted_edge", "step", "three_bars"]

_SIZE = (256, 256)
_MAX_SIDE = 16384


def step(size: tuple[int, int] = _SIZE, *, blur: float = 0) -> NDArray[np.float32]:
    """Dark on the left and light on the right.

    Returns:
        A float32 picture of that size.

    Raises:
        ValueError: The size or the blur is out of range.

    >>> step((4, 1)).tolist()
    [[0.25, 0.25, 0.75, 0.75]]
    """
    x, y = _places(size)
    return _picture(_rise(x, blur), y)


def slanted_edge(
    size: tuple[int, int] = _SIZE, *, angle: float = 5, blur: float = 0
) -> NDArray[np.float32]:
    """A step turned anticlockwise by `angle` degrees.

    Returns:
        A float32 picture of that size.

    Raises:
        ValueError: The size or the blur is out of range.
    """
    x, y = _places(size)
    turn = math.radians(number("angle", angle, -360, 360))
    return _picture(_rise(x * math.cos(turn) - y * math.sin(turn), blur), y)


def three_bars(
    size: tuple[int, int] = _SIZE, *, width: float = 4, blur: float = 0
) -> NDArray[np.float32]:
    """Three light, upright bars, each `width` pixels wide and as far apart.

    Returns:
        A float32 picture of that size.

    Raises:
        ValueError: The size or the blur is out of range.
    """
    x, y = _places(size)
    width = number("width", width, 0, above=True)
    sides = [(-1) ** i * _rise(x - (i - 2.5) * width, blur) for i in range(6)]
    return _picture(np.sum(sides, axis=0), y)


def chirp(size: tuple[int, int] = _SIZE, *, blur: float = 0) -> NDArray[np.float32]:
    """A point-sampled sine wave, whose frequency rises evenly from 0 to half a cycle a pixel.

    Returns:
        A float32 picture of that size.

    Raises:
        ValueError: The size or the blur is out of range.
    """
    x, y = _places(size)
    column = np.arange(x.size)
    frequency = column / (2 * x.size)
    contrast = np.exp(-2 * (np.pi * number("blur", blur, 0) * frequency) ** 2)
    return _picture((1 + contrast * np.cos(np.pi * frequency * column)) / 2, y)


def _places(size: tuple[int, int]) -> tuple[Reals, Reals]:
    """A row of x and a column of y, from the middle."""
    if not isinstance(size, tuple | list) or len(size) != 2:
        raise ArgumentError("size must be (width, height)")
    width, height = (whole_number("a side", side, 1, _MAX_SIDE) for side in size)
    return np.arange(width) - (width - 1) / 2, np.arange(height)[:, None] - (height - 1) / 2


def _rise(distance: Reals, blur: float) -> Reals:
    """A step from 0 to 1."""
    if number("blur", blur, 0) == 0:
        return (distance + 0.5).clip(0, 1)
    rise = (distance > 0).astype(float)
    near = abs(distance) < 8 * blur
    rise[near] = [math.erfc(-d / blur / math.sqrt(2)) / 2 for d in distance[near]]
    return rise


def _picture(lightness: Reals, y: Reals) -> NDArray[np.float32]:
    return (0.25 + 0.5 * lightness + 0 * y).astype(np.float32)

"""Draws the demo's scene: detail of every contrast, smooth sky for noise, and edges for halos."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from acutance.filters import Gaussian, sharpen

Canvas = NDArray[np.uint8]

_SOFT_LENS = Gaussian(sigma=0.9, amount=-1)
_PAVEMENT = 0.8
# The left and right edge and the top, as shares of the picture, and the bricks' colour in BGR.
_HOUSES = (
    (0.03, 0.22, 0.30, (78, 98, 160)),
    (0.23, 0.40, 0.18, (132, 168, 190)),
    (0.62, 0.80, 0.36, (138, 124, 112)),
    (0.81, 0.97, 0.24, (88, 122, 172)),
)


def draw_street(width: int, height: int) -> Canvas:
    """A BGR picture whose right edge joins its left."""
    random = Random(1)
    unit = max(height // 90, 2)
    ground = round(_PAVEMENT * height)
    sky = np.linspace((205, 150, 95), (228, 218, 205), height).round().astype(np.uint8)
    street = sky[:, None].repeat(width, axis=1)

    _lay_bricks(street[ground:], (122, 126, 128), 2 * unit, random)
    for left, right, top, colour in _HOUSES:
        wall = street[round(top * height) : ground, round(left * width) : round(right * width)]
        _lay_bricks(wall, colour, unit, random)
        _add_windows(wall, unit)
        wall[:unit] = (64, 62, 70)
    middle = round(0.51 * width)
    street[height // 2 : ground, max(middle - unit // 2, 0) : middle + unit // 2] = 70
    _add_star(street, middle, height // 2, min(width // 11, height // 4))
    return sharpen(street, _SOFT_LENS, out=street, channels="all")


def _lay_bricks(wall: Canvas, colour: tuple[int, int, int], unit: int, random: Random) -> None:
    y, x = np.ogrid[: wall.shape[0], : wall.shape[1]]
    course = y // unit
    along = x + course % 2 * unit
    shades = _any_up_to(12, (31, 37), random)[course % 31, along // (2 * unit) % 37]
    shades += _any_up_to(9, shades.shape, random)
    shades[(y % unit == 0) | (along % (2 * unit) == 0)] = 38
    wall[:] = shades[..., None] + np.array(colour, np.int16)


def _any_up_to(most: int, shape: tuple[int, ...], random: Random) -> NDArray[np.int16]:
    chance = np.frombuffer(random.randbytes(shape[0] * shape[1]), np.uint8).reshape(shape)
    return (chance % (2 * most + 1)).astype(np.int16) - np.int16(most)


def _add_windows(wall: Canvas, unit: int) -> None:
    height, width = wall.shape[:2]
    for top in range(4 * unit, height - 9 * unit, 12 * unit):
        for left in range(width % (9 * unit) // 2 + 2 * unit, width - 6 * unit, 9 * unit):
            window = wall[top : top + 8 * unit, left : left + 5 * unit]
            window[:] = 222
            edge = unit // 2
            pane = window[edge:-edge, edge:-edge]
            pane[:] = (104, 84, 66)
            pane[: len(pane) // 2 : max(edge, 2)] = (160, 150, 140)  # a blind
            pane[:, pane.shape[1] // 2] = 222


def _add_star(street: Canvas, x0: int, y0: int, radius: int) -> None:
    """A Siemens star, whose spokes show how fine a detail survives."""
    sign = street[y0 - radius : y0 + radius, x0 - radius : x0 + radius]
    y, x = np.ogrid[-radius:radius, -radius:radius]
    distance = np.hypot(x, y)
    # The spokes' edges are about a pixel wide at any distance, so they do not alias.
    spokes = np.clip(np.sin(36 * np.arctan2(y, x)) * distance / 24, -1, 1)
    face = np.where(distance < 0.94 * radius, 150 + 45 * spokes, 225)
    cover = np.clip(radius - 1 - distance, 0, 1)[..., None]
    sign[:] = np.rint(cover * face[..., None] + (1 - cover) * sign)

"""Rectangles in a picture: one that is given, or the one between a letterbox's bars."""

from collections.abc import Sequence

import numpy as np

from acutance._arguments import whole_number
from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.measure._luma import Luma, Reals

Box = tuple[int, int, int, int]


_SAMPLES = 96  # along a bar
_EVEN = 4  # codes: how far noise and compression move a bar's samples
_INSIDE = 3  # rows from a bar's end to where the picture has surely begun
_NARROWEST = 16  # picture


def cut(image: Pixels, box: Box | None) -> Pixels:
    if box is None:
        return image
    x, y, width, height = box
    return image[y : y + height, x : x + width]


def checked_box(box: Sequence[int], width: int, height: int, least: int, name: str = "box") -> Box:
    """(x, y, width, height), within a picture of that size and with no side below `least`."""
    if not isinstance(box, Sequence | np.ndarray) or len(box) != 4:
        raise ArgumentError(f"{name} must be (x, y, width, height)")
    x, y, across, down = (
        whole_number(f"the {name}'s {part}", value, 0 if part in "xy" else least)
        for part, value in zip(("x", "y", "width", "height"), box, strict=True)
    )
    if x + across > width or y + down > height:
        raise ArgumentError(
            f"the {name} {x, y, across, down} reaches outside the picture, "
            f"which is {width}x{height}"
        )
    return x, y, across, down


def between_bars(luma: Luma) -> Box | None:
    """None if there are no bars. They are even, and end more abruptly than anything blurred."""
    down, across = (max(side // _SAMPLES, 1) for side in (luma.height, luma.width))
    if min(luma.height, luma.width) < 2 * _NARROWEST:
        return None
    rims = luma[[0, -1], ::across], luma[::down, [0, -1]].T
    sides = []
    for rim, whole in zip(rims, (np.s_[:, ::across], np.s_[::down, :]), strict=True):
        if not _is_even(rim, np.median(rim, axis=1, keepdims=True)).any():
            sides += [0, 0]
            continue
        rows = luma[whole] if rim is rims[0] else luma[whole].T
        sides += [_thickness(rows), _thickness(rows[::-1])]
    top, bottom, left, right = sides
    width, height = luma.width - left - right, luma.height - top - bottom
    return (left, top, width, height) if any(sides) and min(width, height) >= _NARROWEST else None


def _is_even(rows: Reals, level: Reals) -> Reals:
    return np.asarray(abs(rows - level).mean(axis=1) < _EVEN / 2)


def _thickness(rows: Reals) -> int:
    level = np.median(rows[0])
    end = int(np.argmin(_is_even(rows, level)))
    if end < 2 or end + _INSIDE >= len(rows):
        return 0
    depths = abs(rows[end : end + _INSIDE + 1] - level).mean(axis=1)
    # One row may be part bar, if the picture was scaled.
    is_abrupt = depths[-1] > 2 * _EVEN and depths[1] > 0.9 * depths[-1] > 0
    is_scene = np.mean(abs(rows[end + 1] - level) > _EVEN) > 0.6 and rows[end + 1].std() > _EVEN
    return end + int(depths[0] < 0.9 * depths[1]) if is_abrupt and is_scene else 0

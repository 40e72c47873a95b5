"""A rectangle in a picture."""

from collections.abc import Sequence

import numpy as np

from acutance._arguments import whole_number
from acutance._errors import ArgumentError
from acutance._pixels import Pixels

Box = tuple[int, int, int, int]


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

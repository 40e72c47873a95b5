"""How a stored picture is turned to be shown."""

from typing import NamedTuple

import numpy as np

from acutance._pixels import Pixels


class Orientation(NamedTuple):
    """It is transposed first, and then reversed left to right and top to bottom."""

    transposed: bool = False
    mirrored: bool = False
    flipped: bool = False

    def upright(self, pixels: Pixels) -> Pixels:
        """A view."""
        turned = pixels.swapaxes(0, 1) if self.transposed else pixels
        return turned[:: -1 if self.flipped else 1, :: -1 if self.mirrored else 1]

    def stored(self, pixels: Pixels) -> Pixels:
        """Undoes `upright`."""
        reversed = pixels[:: -1 if self.flipped else 1, :: -1 if self.mirrored else 1]
        return reversed.swapaxes(0, 1) if self.transposed else reversed

    def stored_box(
        self, box: tuple[int, int, int, int], width: int, height: int
    ) -> tuple[int, int, int, int]:
        """Of a box in the upright picture, which has that size."""
        x, y, across, down = box
        x = width - x - across if self.mirrored else x
        y = height - y - down if self.flipped else y
        return (y, x, down, across) if self.transposed else (x, y, across, down)

    def side_by_side(self, left: Pixels, right: Pixels) -> Pixels:
        """Joins two stored pictures so that they are shown in that order."""
        pair = (right, left) if self.mirrored else (left, right)
        return np.concatenate(pair, 0 if self.transposed else 1)

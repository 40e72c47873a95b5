"""Keeps the colours under fully transparent pixels out of the visible ones."""

import numpy as np

from acutance._holes import filled
from acutance._pixels import Pixels
from acutance.filters._sharpener import Sharpener


def sharpen_visible(colour: Pixels, alpha: Pixels, sharpener: Sharpener) -> None:
    """Sharpens `colour` in place, which a Sharpener must take. Hidden pixels keep their values."""
    hidden = alpha == 0
    if hidden.all():
        return
    if not hidden.any():
        sharpener(colour, out=colour)
        return
    kept = colour[hidden]
    for plane in np.moveaxis(np.atleast_3d(colour)[..., :3], 2, 0):
        around = filled(plane, ~hidden)[hidden]
        plane[hidden] = np.rint(around) if colour.dtype.kind == "u" else around
    sharpener(colour, out=colour)
    colour[hidden] = kept

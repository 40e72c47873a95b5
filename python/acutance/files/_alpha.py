"""Keeps the colours under fully transparent pixels out of the visible ones."""

from collections.abc import Callable

import numpy as np

from acutance._holes import filled
from acutance._pixels import Pixels

# A Sharpener or a Restorer: from a picture into `out`.
Treatment = Callable[[Pixels, Pixels], object]


def treat_visible(colour: Pixels, alpha: Pixels | None, treatment: Treatment) -> None:
    """Treats `colour` in place. Hidden pixels keep their values."""
    if alpha is None or alpha.all():
        treatment(colour, colour)
        return
    hidden = alpha == 0
    if hidden.all():
        return
    kept = colour[hidden]
    for plane in np.moveaxis(np.atleast_3d(colour)[..., :3], 2, 0):
        around = filled(plane, ~hidden)[hidden]
        plane[hidden] = np.rint(around) if colour.dtype.kind == "u" else around
    treatment(colour, colour)
    colour[hidden] = kept

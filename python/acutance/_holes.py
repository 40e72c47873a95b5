"""Fills the holes in a picture from what surrounds them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from acutance._pixels import Pixels

# A Sharpener or a Restorer: from a picture into `out`.
Treatment = Callable[[Pixels, Pixels], object]


def by_channel(make: Callable[[], Treatment]) -> Treatment:
    """Each of three colours gets a treatment of its own, and so nothing of the others."""
    treatments = [make() for _ in range(3)]

    def treat(image: Pixels, out: Pixels) -> None:
        for channel, treatment in enumerate(treatments):
            treatment(image[..., channel], out[..., channel])

    return treat


def treat_visible(colour: Pixels, alpha: Pixels | None, treatment: Treatment) -> None:
    """Treats `colour` in place. Fully transparent pixels keep their values, and spread none."""
    if alpha is None or alpha.all():
        treatment(colour, colour)
        return
    hidden = alpha == 0
    if hidden.all():
        return
    kept = colour[hidden]
    fill_hidden(colour, alpha)
    treatment(colour, colour)
    colour[hidden] = kept


def fill_hidden(colour: Pixels, alpha: Pixels | None) -> None:
    """Gives fully transparent pixels the colours around them, in place."""
    if alpha is None or alpha.all():
        return
    hidden = alpha == 0
    for plane in np.moveaxis(np.atleast_3d(colour)[..., :3], 2, 0):
        around = filled(plane, ~hidden)[hidden]
        plane[hidden] = np.rint(around) if colour.dtype.kind == "u" else around


def filled(plane: Pixels, known: NDArray[np.bool_]) -> NDArray[np.float32]:
    """A hole gets the mean of the smallest block around it that is not all hole."""
    if not known.any():
        return np.zeros(plane.shape, np.float32)
    return _extended(np.where(known, plane, 0).astype(np.float32), known.astype(np.float32))


def _extended(total: NDArray[np.float32], count: NDArray[np.float32]) -> NDArray[np.float32]:
    known = count > 0
    if known.all():
        return total / count
    height, width = total.shape
    coarse = _extended(_halved(total), _halved(count))
    result = coarse.repeat(2, axis=0).repeat(2, axis=1)[:height, :width]
    return np.divide(total, count, out=result, where=known)


def _halved(values: NDArray[np.float32]) -> NDArray[np.float32]:
    even = np.pad(values, [(0, side % 2) for side in values.shape])
    return even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]

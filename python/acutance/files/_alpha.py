"""Keeps the colours under fully transparent pixels out of the visible ones."""

import numpy as np
from numpy.typing import NDArray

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
        visible = (~hidden).astype(np.float32)
        filled = _extended(plane * visible, visible)[hidden]
        plane[hidden] = np.rint(filled) if colour.dtype.kind == "u" else filled
    sharpener(colour, out=colour)
    colour[hidden] = kept


def _extended(total: NDArray[np.float32], count: NDArray[np.float32]) -> NDArray[np.float32]:
    """`total / count`; where the count is zero, the mean of the smallest block that has any."""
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

"""Removes lone specks from a picture."""

import numpy as np

from acutance.measure._internal import Places, Reals
from acutance.psf._internal import Kernel
from acutance.restore._planes import Planes

_STANDS_OUT = 6  # times the noise
_STRIP = 64  # rows at a time, which stay in the cache
AROUND = np.array([(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1) if y or x]).T


def without_specks(planes: Planes, kernel: Kernel, noise: float) -> Planes:
    """Replaces, in place, pixels that stand out more than this blur would let a point of light."""
    row, column = np.unravel_index([kernel.argmax()], kernel.shape)
    peak, rim = kernel.max(), _around(np.pad(kernel, 1), row + 1, column + 1)[:, 0]
    if rim[-1] < 0.3 * peak or min(planes.shape[1:]) < 3:
        return planes  # real points are as sharp as specks
    allowed = 0.5 + 2 * (peak - rim[-1]) / max(rim[-2] - rim[1], 0.05 * peak)
    least = np.float32(_STANDS_OUT * noise)
    for plane in planes:
        rows, columns = _suspects(plane, least)
        around, own = _around(plane, rows, columns), plane[rows, columns]
        excess = np.maximum(own - around[-1], around[0] - own)
        is_speck = excess > least + allowed * (around[-2] - around[1])
        plane[rows[is_speck], columns[is_speck]] = around[3:5, is_speck].mean(axis=0)
    return planes


def _suspects(plane: Planes, least: np.float32) -> tuple[Places, Places]:
    """Those far from their neighbours above and below, and from the one beside."""
    found = []
    for top in range(0, len(plane), _STRIP):
        rows = np.arange(top - 1, min(top + _STRIP, len(plane)) + 1)
        strip = plane[mirrored(rows, len(plane))]
        jumps = abs(strip[1:] - strip[:-1]) > least
        found.append(np.flatnonzero(jumps[1:] & jumps[:-1]) + top * plane.shape[1])
    rows, columns = np.divmod(np.concatenate(found), plane.shape[1])
    apart = abs(plane[rows, columns] - plane[rows, abs(columns - 1)]) > least
    return rows[apart], columns[apart]


def _around(plane: Reals, rows: Places, columns: Places) -> Reals:
    """Each pixel's eight neighbours, in rising order."""
    places = (
        mirrored(at + offsets[:, None], size)
        for at, offsets, size in zip((rows, columns), AROUND, plane.shape, strict=True)
    )
    return np.sort(plane[tuple(places)], axis=0)


def mirrored(places: Places, size: int) -> Places:
    return np.asarray(size - 1 - abs(size - 1 - abs(places)))

"""What Auto looks at to measure a camera: the spectra of small patches. As cpp/kernels/survey.h."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from training.camera import Floats

CELL = 64  # pixels a side
PATCH = 12
PLACES = np.array([0, 17, 34, 51])  # in a cell, each way; they meet a codec's blocks differently
# The first wave of each group, and the end of the last.
GROUPS = 0, 1, 2, 4, 6, 9, 12
FEATURES = (len(GROUPS) - 1) ** 2 + 2
FAINTEST = 0.01  # of the powers, in codes squared


def waves() -> Floats:
    """Orthonormal rows, from level to finest. Unlike cosines, the fine ones ignore a slope."""
    third = np.diff(np.eye(PATCH), 3, axis=0)
    rows = np.linalg.eigh(third.T @ third)[1].T
    rows[:3] = np.linalg.qr(np.vander(np.linspace(-1, 1, PATCH), 3, increasing=True))[0].T
    return np.asarray(rows * np.sign(rows[:, :1]), np.float32)


def logarithm(values: Floats) -> Floats:
    """To base 2, along straight lines between the powers of two, as a float's own bits give it."""
    mantissa, exponent = np.frexp(values)
    return np.asarray(exponent + 2 * mantissa - 2, np.float32)


def features_of(luma: Floats) -> Floats:
    """By the cell's row, its column and the patch, for a picture of whole cells."""
    cells = [side // CELL for side in luma.shape]
    tops, lefts = ((CELL * np.arange(count)[:, None] + PLACES).ravel() for count in cells)
    patches = sliding_window_view(luma, (PATCH, PATCH))[tops[:, None], lefts].astype(np.float32)
    pooling = np.repeat(np.eye(len(GROUPS) - 1) / np.diff(GROUPS), np.diff(GROUPS), axis=0)
    pooling = pooling.astype(np.float32)
    powers = pooling.T @ np.square(waves() @ patches @ waves().T) @ pooling
    spread = np.ptp(patches, axis=(2, 3))
    steepest = np.maximum(*(abs(np.diff(patches, axis=a)).max(axis=(2, 3)) for a in (2, 3)))

    found = np.dstack([powers.reshape(*spread.shape, -1), spread**2, steepest**2])
    found = logarithm(found + FAINTEST) / 8
    found[..., 0] = patches.mean(axis=(2, 3)) / 128 - 1
    found = found.reshape(cells[0], len(PLACES), cells[1], len(PLACES), FEATURES)
    return found.swapaxes(1, 2).reshape(*cells, -1, FEATURES)

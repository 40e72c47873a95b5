"""What the analysis measures: the spectra of small patches. As cpp/kernels/auto/patches.h."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from training.camera import Floats

CELL = 64  # pixels a side
PATCH = 12
PLACES = np.array([0, 17, 34, 51])  # in a cell, each way; they meet a codec's blocks differently
# The first basis vector of each band, and the end of the last.
BANDS = 0, 1, 2, 4, 6, 9, 12
MEASUREMENTS = (len(BANDS) - 1) ** 2 + 4

_LEAST_POWER = 0.001  # in codes squared
_BLOCK = 8


def basis() -> Floats:
    """Orthonormal rows, from level to finest. Unlike cosines, the fine ones ignore a slope."""
    third = np.diff(np.eye(PATCH), 3, axis=0)
    rows = np.linalg.eigh(third.T @ third)[1].T
    rows[:3] = np.linalg.qr(np.vander(np.linspace(-1, 1, PATCH), 3, increasing=True))[0].T
    return np.asarray(rows * np.sign(rows[:, :1]), np.float32)


def measured(luma: Floats) -> Floats:
    """By the cell's row, its column and the patch, for a picture of whole cells."""
    cells = [side // CELL for side in luma.shape]
    tops, lefts = ((CELL * np.arange(count)[:, None] + PLACES) for count in cells)
    windows = sliding_window_view(luma, (PATCH, PATCH))
    patches = windows[tops[:, None, :, None], lefts[:, None]].astype(np.float32)
    pooling = np.repeat(np.eye(len(BANDS) - 1) / np.diff(BANDS), np.diff(BANDS), axis=0)
    pooling = pooling.astype(np.float32)
    powers = pooling.T @ np.square(basis() @ patches @ basis().T) @ pooling
    spread = np.ptp(patches, axis=(-2, -1))
    steepest = np.maximum(*(abs(np.diff(patches, axis=a)).max(axis=(-2, -1)) for a in (-2, -1)))

    found = np.empty((*spread.shape, MEASUREMENTS), np.float32)
    found[..., :-4] = powers.reshape(*spread.shape, -1)
    found[..., -4], found[..., -3] = spread**2, steepest**2
    found[..., :-2] = np.log2(found[..., :-2] + _LEAST_POWER) / 8
    found[..., 0] = patches.mean(axis=(-2, -1)) / 128 - 1
    found[..., -2] = _blockiness(patches)
    found[..., -1] = _blockiness(patches.transpose(0, 1, 3, 2, 5, 4))
    return found.reshape(*cells, -1, MEASUREMENTS)


def _blockiness(patches: Floats) -> Floats:
    """How far the steps across one column in eight stand out, for each cell."""
    steps = abs(np.diff(patches[..., : _BLOCK + 3], 3)).sum(axis=-2)
    shares = (steps / (steps.mean(axis=-1, keepdims=True) + 4)).mean(axis=2)
    by_phase = sum(np.roll(shares[:, :, i], place, -1) for i, place in enumerate(PLACES))
    by_phase = np.asarray(by_phase) / len(PLACES)
    return np.asarray(by_phase.max(axis=-1) - by_phase.mean(axis=-1))[..., None, None]

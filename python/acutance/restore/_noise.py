"""The noise that matters to a restoration: at the frequencies that it amplifies."""

import numpy as np

from acutance.measure._internal import Luma, Reals, noise_of
from acutance.restore._planes import WHITE, Planes

BLOCK = 8

_QUIET = 0.5  # the most scene in a bin that counts as noise, over that noise
_FEWEST_BINS = 24
_PER_SEAM = 0.8  # the white noise that does as much harm as seams of one code


def effective_noise(tiles: Planes, logs: Reals, scene: Reals, frequency: Reals) -> float:
    """The rest are for each bin of the tiles' spectrum: its log power, and the scene's share."""
    noise = _in_the_zeros(logs, scene, frequency)
    if noise is None:
        noise = noise_of(Luma(np.hstack(list(tiles)) / WHITE)).level
    return max(noise, _PER_SEAM * _seams(tiles))


def _seams(tiles: Planes) -> float:
    """The jump between compressed blocks, whose coarse errors lie hidden under the scene."""
    excesses = []
    for rows in tiles[:, :, ::4], tiles[:, ::4].swapaxes(1, 2):
        jumps = np.square(np.diff(rows, 3, axis=1)).mean(axis=(0, 2)) / 4
        by_phase = jumps[: len(jumps) // BLOCK * BLOCK].reshape(-1, BLOCK)
        if len(by_phase) < 3:
            return 0
        usual = np.median(by_phase, axis=0)  # which one straight edge does not move
        excesses.append(usual.max() - np.median(usual))
    return float(min(excesses) ** 0.5)


def _in_the_zeros(logs: Reals, scene: Reals, frequency: Reals) -> float | None:
    """From the lowest frequencies at which the kernel leaves none of the scene.

    Those are what restoring amplifies. Compression's errors and a kernel's own show there, while
    the finest noise, which `noise_of` goes by, is long gone from a JPEG.
    """
    weights = frequency**-4
    variance = float(np.exp(logs[frequency < 0.25].mean())) if frequency.min() < 0.25 else 0
    for _ in range(4):
        quiet = scene < _QUIET * variance
        if np.count_nonzero(quiet) < _FEWEST_BINS:
            return None
        excess = logs[quiet] - np.log1p(scene[quiet] / variance)
        variance = float(np.exp(np.average(excess, weights=weights[quiet])))
    # Noise that rises toward the low frequencies rises further where the scene hides it.
    finest = np.exp(np.average(excess, weights=frequency[quiet] ** 4))
    return float((variance * np.clip(variance / finest, 1, 16) ** 0.2) ** 0.5)

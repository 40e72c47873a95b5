"""Continues a blurred picture beyond its borders, for the filters that take it in one pass.

Along a border the picture is a sum of waves. Across it, each wave's amplitude is a random process
whose spectrum follows from the kernel, so linear prediction continues it: streaks run on along the
motion, and nothing appears that the blur could not have let through.
"""

import numpy as np
from scipy import fft

from acutance.psf._internal import Grid, Kernel, Waves, roughness, spare_for, transfer
from acutance.restore._planes import Planes

_OVERSAMPLING = 2
_WORTH_PREDICTING = 100  # times the power of the noise; fainter waves leave no visible ringing


class Completion:
    def __init__(self, grid: Grid, balance: float) -> None:
        """`balance` is the noise's power over that of the scene's gradient."""
        self._grid = grid
        self._across = _predictor(grid.kernel.T, grid.shape[0], grid.width, balance)
        self._down = _predictor(grid.kernel, grid.shape[1], grid.height, balance)

    def __call__(self, planes: Planes) -> Planes:
        padded = self._grid.faded(planes)
        _continue_down(padded.swapaxes(1, 2), self._grid.width, self._across)
        _continue_down(padded, self._grid.height, self._down)
        return padded


def _continue_down(padded: Planes, known: int, weights: Waves) -> None:
    """Overwrites the rows from `known` on, from the last rows down and from the first ones up."""
    order, gap = len(weights), padded.shape[1] - known
    ends = np.stack([padded[:, known - order : known], padded[:, order - 1 :: -1]])
    waves = np.empty((order + gap, *ends.shape[:2], weights.shape[1]), np.complex64)
    waves[:order] = np.moveaxis(fft.rfft(ends)[..., : weights.shape[1]], 2, 0)
    # Prediction drifts toward zero, and the longest waves should stay as they are.
    lengths = np.arange(weights.shape[1]) * (2 * order / padded.shape[2])
    shading = waves[order - 1] * np.exp(-(lengths**2), dtype=np.float32)
    waves[:order] -= shading
    both_ways = np.stack([weights, weights.conj()], axis=1)[:, :, None]
    terms = np.empty_like(waves[:order])
    for row in range(gap):
        np.multiply(both_ways, waves[row : row + order], out=terms).sum(0, out=waves[row + order])
    waves += shading
    share = np.sin(np.linspace(0, np.pi / 2, gap + 2, dtype=np.float32)[1:-1, None, None]) ** 2
    met = (1 - share) * waves[order:, 0] + share * waves[: order - 1 : -1, 1]
    padded[:, known:] = fft.irfft(met, padded.shape[2]).swapaxes(0, 1)


def _predictor(kernel: Kernel, length: int, known: int, balance: float) -> Waves:
    """The weight of each earlier row, nearest last, for each wave that stands above the noise."""
    order = min(known, len(kernel) + spare_for(len(kernel)))
    # The weights change slowly from wave to wave, except among the longest.
    waves = np.arange(length // 2 + 1)
    step = max(length // (4 * max(kernel.shape)), 1)
    solved, nearest = np.unique(
        np.where(waves < 2 * step, waves, (waves + step // 2) // step * step), return_inverse=True
    )
    rows = fft.next_fast_len(_OVERSAMPLING * max(order, len(kernel)))
    down, across = np.fft.fftfreq(rows), solved / length
    power = abs(transfer(kernel, down, across)) ** 2 / (roughness(down, across) + (4 / rows) ** 2)
    count = np.flatnonzero(power.max(axis=0) > _WORTH_PREDICTING * balance).max(initial=0) + 1
    correlation = fft.ifft(power[:, :count].astype(float) + balance, axis=0)

    weights = np.zeros((order, count), complex)
    error = correlation[0].real.copy()
    for done in range(order):  # Levinson's recursion, for all waves at once
        earlier = weights[:done]
        latest = (correlation[done + 1] - (earlier * correlation[done:0:-1]).sum(axis=0)) / error
        earlier -= latest * earlier[::-1].conj()
        weights[done] = latest
        error *= 1 - abs(latest) ** 2
    return weights.astype(np.complex64)[::-1, nearest[nearest < count]]

"""A picture's power spectrum, as the mean over its most detailed tiles (Welch's method)."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from acutance.measure._internal import Luma, Reals, hann_window, periodograms

SIDE = 256
_MOST_TILES = 64
_MOST_A_SIDE = 24  # of the tiles to choose from


@dataclass(frozen=True)
class Spectrum:
    """`power` is laid out as by `rfft2`. White noise gives its variance everywhere."""

    power: Reals
    shape: tuple[int, int]  # of a tile

    @property
    def down(self) -> Reals:
        return np.fft.fftfreq(self.shape[0])[:, None]

    @property
    def across(self) -> Reals:
        return np.fft.rfftfreq(self.shape[1])[None]


def spectrum_of(
    luma: Luma, *, step: int = 1, side: int = SIDE, tiles: int = _MOST_TILES
) -> Spectrum | None:
    """Of the picture reduced `step` times. None if no tile is free of NaNs."""
    sizes = luma.height // step, luma.width // step
    # Smaller than the picture, or the window would leave out most of it.
    height, width = (min(side, max(size * 3 // 4, min(size, 64))) // 2 * 2 for size in sizes)
    corners = [
        (step * top, step * left)
        for top in _starts(sizes[0], height)
        for left in _starts(sizes[1], width)
    ]

    def cut(corner: tuple[int, int], every: int = 1) -> Reals:
        top, left = corner
        return luma[top : top + step * height : every, left : left + step * width : every]

    if len(corners) > tiles:
        corners.sort(key=lambda corner: -_detail(cut(corner, step * max(height // 16, 1))))
    window = hann_window(height, width)
    total, count = np.zeros((height, width // 2 + 1)), 0
    for corner in corners[:tiles]:
        tile = cut(corner)
        if step > 1:
            tile = tile.reshape(height, step, -1).mean(axis=1).reshape(height, width, step).mean(2)
        if not np.isnan(mean := np.vdot(tile, window) / window.sum()):
            total += periodograms(tile - mean, window, fft.rfft2)
            count += 1
    return Spectrum(total / count, (height, width)) if count else None


def _starts(size: int, side: int) -> list[int]:
    count = min(-(-(size - side) * 3 // side) + 1, _MOST_A_SIDE)
    return [round(each) for each in np.linspace(0, size - side, count)]


def _detail(samples: Reals) -> float:
    steps = np.square(np.diff(samples, axis=0)).mean() + np.square(np.diff(samples)).mean()
    return float(np.nan_to_num(steps))

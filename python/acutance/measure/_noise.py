"""Noise, from the finest detail of a picture's flattest blocks (Ponomarenko and others, 2007)."""

from typing import NamedTuple

import numpy as np

from acutance._pixels import Pixels
from acutance.measure._luma import Luma, Reals, Squares

_SIDE = 8
_BLOCKS_A_SIDE = 44
_FLATTEST = 0.1
_FEWEST = 24

_steps = np.arange(_SIDE)
_waves = np.cos(np.pi / _SIDE * np.outer(_steps + 0.5, _steps)).astype(np.float32)
_COSINES = np.kron(_waves, _waves)
_COSINES /= np.linalg.norm(_COSINES, axis=0)
_ORDER = np.add.outer(_steps, _steps).ravel()
# Blocks are chosen by some frequencies and measured by others, so the choice favours no luck.
_COARSE = ((_ORDER > 0) & (_ORDER < 8)).astype(np.float32)
_FINE = _ORDER >= 9


def noise(image: Pixels, *, bits: int | None = None) -> float:
    """The standard deviation of the luma's noise, in 8-bit code values at any depth.

    Clipped areas and black bars are passed over. Noise that compression has smoothed reads low,
    and a sharp picture with no calm area reads high. One under 8 pixels wide or high gives 0.

    Args:
        bits: The significant bits of uint16 samples, by default 16.

    >>> grain = np.random.default_rng(0).normal(128, 5, (300, 300))
    >>> round(noise(grain.round().astype(np.uint8)))
    5
    """
    return noise_of(Luma(image, bits)).level


class Noise(NamedTuple):
    level: float
    is_white: bool = True  # or else even the flattest blocks hold a scene's detail


def noise_of(luma: Luma) -> Noise:
    if min(luma.width, luma.height) < _SIDE:
        return Noise(0.0)
    blocks = _unclipped(luma, luma.squares(_SIDE, *luma.grid(_BLOCKS_A_SIDE, _SIDE)))
    if not len(blocks):
        return Noise(0.0)
    # A few at a time, for which BLAS wakes no threads, whose spinning would slow a stream.
    power = np.vstack([few @ _COSINES for few in np.split(blocks, range(60, len(blocks), 60))])
    power *= power
    count = max(round(_FLATTEST * len(blocks)), _FEWEST)
    coarse = power @ _COARSE / _COARSE.sum()
    flattest = np.argsort(coarse, kind="stable")[:count]
    # The median of a mean of 21 squares lies 3.2 % below their expectation.
    variance = float(np.median(power[flattest][:, _FINE].mean(axis=1))) / 0.968
    return Noise(variance**0.5, bool(coarse[flattest].mean() <= 2 * variance))


def _unclipped(luma: Luma, squares: Squares) -> Reals:
    """All of them if few are left, as in a drawing or a page, whose flat areas are truly flat."""
    blocks = squares.samples.reshape(-1, _SIDE**2)
    low, high = blocks.min(axis=1), blocks.max(axis=1)
    at_the_ends = luma.clips_a_colour(_SIDE, squares.tops, squares.lefts)
    at_videos_ends = (high - low < 1.5) & ((high < 18) | (low > 233))
    usable = ~(at_the_ends | at_videos_ends)
    return blocks[usable] if usable.sum() > 0.15 * len(blocks) else blocks

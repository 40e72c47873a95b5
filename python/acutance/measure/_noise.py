"""Noise, in two ways.

White noise shows in the finest detail of a picture's flattest blocks (Ponomarenko and others,
2007). Most cameras leave theirs in clumps, with almost nothing so fine; Auto's analysis reads that.
"""

from typing import NamedTuple

import numpy as np

from acutance import _core
from acutance._cpu import tier
from acutance._pixels import Pixels
from acutance.measure._luma import Luma, Places, Reals, Squares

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
_MIDDLING = (_ORDER >= 5) & (_ORDER < 8)

_CLUMPED = 2.2  # the middling power over the fine, from which noise is not white
_ROUNDING = 0.42  # codes: with no more than this, compression may have taken the finest noise
_TEXTURE = 1.5  # the analysis may read so many times too high in a picture with no calm area
_TILE = 384  # of those that the analysis is shown
_TILES_A_SIDE = 4


def noise(image: Pixels, *, bits: int | None = None) -> float:
    """The standard deviation of the luma's noise, in 8-bit code values at any depth.

    It counts noise that a camera's own processing has left in clumps. Clipped areas and black bars
    are passed over. A sharp picture with no calm area reads high, and one under 8 pixels wide or
    high gives 0.

    Args:
        bits: The significant bits of uint16 samples, by default 16.

    Returns:
        The noise in 8-bit code values.

    Raises:
        ValueError, TypeError: The image is not a picture that can be measured, or `bits` is out of
            range.

    >>> grain = np.random.default_rng(0).normal(128, 5, (300, 300))
    >>> round(noise(grain.round().astype(np.uint8)))
    5
    """
    luma = Luma(image, bits)
    return whole_noise(luma, noise_of(luma))


class Noise(NamedTuple):
    """What the flattest blocks show."""

    level: float  # of white noise that has their finest detail
    is_white: bool = True  # or else they hold clumps of noise, or a scene's detail
    is_clumped: bool = False  # whether their power falls as steeply as smoothed noise's does
    most: float = 0  # that noise could be: from the detail of a usual block


def whole_noise(luma: Luma, fine: Noise) -> float:
    if not fine.is_clumped:
        return fine.level
    analysed = min(_analysed(luma), fine.most)
    return analysed if analysed > _TEXTURE * fine.level else fine.level


def _analysed(luma: Luma) -> float:
    """A large picture is sampled, as a mosaic."""

    def places(side: int) -> Places:
        if side <= _TILE * _TILES_A_SIDE:
            return np.arange(side)
        starts = np.linspace(0, side - _TILE, _TILES_A_SIDE).astype(int)
        return np.concatenate([np.arange(start, start + _TILE) for start in starts])

    plane = np.ascontiguousarray(luma[np.ix_(places(luma.height), places(luma.width))] / 255)
    (height, width), history = plane.shape, _core.History()
    plan = _core.Plan(
        _core.filters_in("auto:strength=0"),
        width=width,
        height=height,
        layout="grey",
        channels="luma",
        sample="float32",
        bits=16,
        tier=tier(),
        threads=0,
    )
    plan.run(plane, plane, history)
    assert history.measured is not None
    return history.measured[1]


def noise_of(luma: Luma) -> Noise:
    if min(luma.width, luma.height) < _SIDE:
        return Noise(0.0)
    blocks = _unclipped(luma, luma.squares(_SIDE, *luma.grid(_BLOCKS_A_SIDE, _SIDE)))
    if not len(blocks):
        return Noise(0.0)
    # A few at a time, for which BLAS wakes no threads, whose spinning would slow other work.
    power = np.vstack([few @ _COSINES for few in np.split(blocks, range(60, len(blocks), 60))])
    power *= power
    count = max(round(_FLATTEST * len(blocks)), _FEWEST)
    coarse = power @ _COARSE / _COARSE.sum()
    flattest = np.argsort(coarse, kind="stable")[:count]
    # The median of a mean of 21 squares lies 3.2 % below their expectation.
    variance = float(np.median(power[flattest][:, _FINE].mean(axis=1))) / 0.968
    middling = float(np.median(power[flattest][:, _MIDDLING].mean(axis=1)))
    is_white = bool(coarse[flattest].mean() <= 2 * variance)
    is_clumped = middling > _CLUMPED * variance or variance < _ROUNDING**2
    return Noise(variance**0.5, is_white, is_clumped, 2 * float(np.median(coarse)) ** 0.5)


def _unclipped(luma: Luma, squares: Squares) -> Reals:
    """All of them if few are left, as in a drawing or a page, whose flat areas are truly flat."""
    blocks = squares.samples.reshape(-1, _SIDE**2)
    low, high = blocks.min(axis=1), blocks.max(axis=1)
    at_the_ends = luma.clips_a_colour(_SIDE, squares.tops, squares.lefts)
    at_videos_ends = (high - low < 1.5) & ((high < 18) | (low > 233))
    usable = ~(at_the_ends | at_videos_ends)
    return blocks[usable] if usable.sum() > 0.15 * len(blocks) else blocks

"""Compares a picture with its restoration by a kernel, in the figures that the judge weighs.

A right kernel turns the picture into flat areas and few, narrow edges. A wrong one spreads ghosts
and ripples, and one that copies a repeating motif claims far more contrast than there was.
"""

import math
from functools import cache

import numpy as np
from scipy import fft, ndimage

from acutance.measure._internal import Reals
from acutance.psf._grid import gradient
from acutance.psf._kernel import Kernel, extent_of
from acutance.psf._shake._canvas import Canvas, power_in, squared
from acutance.psf._shake._pyramid import STEP, Pyramid
from acutance.psf._shake._scoring import Scorer
from acutance.psf._shake._sketching import sketch_of
from acutance.psf._shake._trail import likeness, scaled, usual_level

_EXTENTS = 8, 20  # of the kernel, at the two levels that are looked at
_AREAS = 25_000, 70_000
_SMALLEST_SIDE = 48
_EXTREMES = 0.005, 0.995
_PRICE = 2e-3
_TINY = 1e-4


class Comparison:
    """What belongs to the picture alone is worked out once."""

    def __init__(self, pyramid: Pyramid, streak: Kernel | None) -> None:
        """`streak` is what small lights have drawn, if they have."""
        self._pyramid, self._streak = pyramid, streak
        self._scorer_of = cache(lambda level, area: Scorer(pyramid.at(level, area)))
        self._of_picture = _of_picture(pyramid.at(0, _AREAS[-1]))

    def features(self, kernel: Kernel) -> Reals:
        extent, found = extent_of(kernel), [*self._of_picture, *_of_kernel(kernel)]
        coarsest = max(math.floor(math.log(self._pyramid.side / _SMALLEST_SIDE, STEP)), 0)
        for wanted, area in zip(_EXTENTS, _AREAS, strict=True):
            level = int(np.clip(round(math.log(extent / wanted, STEP)), 0, coarsest))
            small, scorer = scaled(kernel, STEP**-level), self._scorer_of(level, area)
            found += [math.asinh(200 * each) for each in scorer.gains(small)]
            found += _of_restoration(self._pyramid.at(level, area), small)
        drawn = 0 if self._streak is None else likeness(kernel, self._streak)
        return np.array([*found, self._streak is not None, drawn**4])


def _of_picture(picture: Reals) -> list[float]:
    """How crisp its strongest edges are, how noisy it is, and how much of it is clipped."""
    steepest = [
        np.quantile(_steepness(ndimage.gaussian_filter(picture, sigma)), 0.998) + _TINY
        for sigma in (0.6, 1.5, 4)
    ]
    noise = np.median(abs(np.diff(np.diff(picture), axis=0))) + 0.2
    clipped = np.mean(picture > 250) + 1e-3
    return [*np.diff(np.log(steepest)), *np.log([steepest[1] / noise, clipped])]


def _of_kernel(kernel: Kernel) -> list[float]:
    """Its size, thickness, coherence and symmetry."""
    extent, level = extent_of(kernel), usual_level(kernel)
    parts, _ = ndimage.label(kernel > 0.15 * level, np.ones((3, 3)))
    largest = np.bincount(parts.ravel(), kernel.ravel())[1:].max()
    soft = ndimage.gaussian_filter(kernel, 1, mode="constant")
    symmetry = np.vdot(soft, soft[::-1, ::-1]) / np.vdot(soft, soft)
    return [*np.log([extent, level * extent, kernel.max() / level]), largest, symmetry]


def _of_restoration(picture: Reals, kernel: Kernel) -> list[float]:
    low, high = np.quantile(picture[::2, ::2], _EXTREMES)
    canvas = Canvas(np.asarray((picture - low) / (high - low + 1), np.float32), kernel)
    seen, restored, grid = canvas.seen, canvas.restored(), canvas.grid
    before, after = _steepness(seen), _steepness(restored)
    least, most = np.quantile(restored[::2, ::2], _EXTREMES)
    # The spectrum's size alone sharpens as much, so this tells what the kernel's shape adds.
    size = abs(grid.transfer)
    even = _steepness(
        grid.back(canvas.waves * size / (size**2 + 0.02 * canvas.roughness))[grid.frame]
    )
    around = ndimage.maximum_filter(before, extent_of(kernel))
    is_flat = around <= np.quantile(around[::3, ::3], 0.3)
    price = _PRICE * float(np.quantile(before[::2, ::2], 0.98) * extent_of(kernel) + _TINY) ** 2
    sketch = sketch_of(
        grid, power_in(grid.transfer), grid.transfer.conj() * canvas.waves, price / 2 + 1e-4
    )
    drawn, misfit = (
        grid.back(each)[grid.frame] for each in (sketch.copy(), sketch * grid.transfer)
    )
    return [
        *(_sparsity(after) - _sparsity(before)),
        *(_sparsity(after) - _sparsity(even)),
        _sparsity(before)[0],
        least,
        most,
        _ratio(after, before),
        _ratio(after[is_flat], before[is_flat]),
        _ratio(restored - seen, seen - seen.mean()),
        _ratio(restored - drawn, restored - seen),
        _ratio(_steepness(misfit - seen), before),
        _ratio(_steepness(drawn), after),
        *_echoes(restored, extent_of(kernel)) - _echoes(seen, extent_of(kernel)),
        *_echoes(restored, extent_of(kernel)),
    ]


def _steepness(picture: Reals) -> Reals:
    return np.sqrt(squared(gradient(picture))[:-1, :-1])


def _ratio(one: Reals, other: Reals) -> float:
    """The logarithm of that of their root mean squares."""
    return math.log((np.square(one).mean() + _TINY**2) / (np.square(other).mean() + _TINY**2)) / 2


def _sparsity(steepness: Reals) -> Reals:
    """How far its means of the powers 1/2, 1 and 4 lie from that of the squares."""
    power = steepness * steepness
    means = np.sqrt(steepness).mean() ** 2, steepness.mean(), (power * power).mean() ** 0.25
    return np.asarray(np.log((np.array(means) + _TINY) / (power.mean() ** 0.5 + _TINY)))


def _echoes(picture: Reals, extent: int) -> Reals:
    """The least and the most autocorrelation of its fine detail, at the lags of ghosts."""
    detail = ndimage.laplace(ndimage.gaussian_filter(picture, 0.7))
    overlaps = fft.irfft2(power_in(fft.rfft2(detail)), detail.shape)
    lags = np.arange(-2 * extent - 3, 2 * extent + 4)
    near = overlaps.take(lags, 0, mode="wrap").take(lags, 1, mode="wrap")
    far = near[np.hypot(lags[:, None], lags) > 3] / (overlaps[0, 0] + _TINY**2)
    return np.array([far.min(), far.max()])

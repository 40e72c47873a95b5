"""Averages along a straight edge or line, which gives its profile finer than a pixel."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, optimize

from acutance.measure._internal import NoEdgeError, Reals, binned

NOT_ONE_EDGE = "it needs one straight edge or line, with an even area on each side"

_LEAST_CONTRAST = 4  # codes
_MOST_SCATTER = 0.25  # of the contrast
_MOST_SAMPLES = 200_000


class Profile(NamedTuple):
    normal: float  # the direction in which `places` rise, in degrees anticlockwise
    places: Reals
    levels: Reals
    counts: Reals  # of the pixels in each level
    scatter: float  # of one pixel about the profile
    is_line: bool

    def within(self, centre: float, radius: float) -> "Profile":
        near = abs(self.places - centre) <= radius
        return self._replace(
            places=self.places[near], levels=self.levels[near], counts=self.counts[near]
        )


def profile_of(patch: Reals) -> Profile:
    if not np.isfinite(patch).all():
        raise NoEdgeError("it has samples that are not finite")
    down, right = (each - each.mean() for each in np.indices(patch.shape, float))
    chosen = np.random.default_rng(0).permutation(patch.size)[:_MOST_SAMPLES]
    x, y, levels = right.ravel()[chosen], -down.ravel()[chosen], patch.ravel()[chosen].astype(float)

    def distances(normal: float) -> Reals:
        return np.asarray(x * np.cos(normal) + y * np.sin(normal))

    def unevenness(normal: float) -> float:
        """Along the supposed edge; smooth in the angle, as sharp bins would not be."""
        at = distances(normal)
        at -= at.min()
        below, part = at.astype(int), at % 1
        bins, weights = np.r_[below, below + 1], np.r_[1 - part, part]
        means = np.bincount(bins, weights * np.tile(levels, 2)) / (
            np.bincount(bins, weights) + 1e-9
        )
        return float(np.var(levels - np.interp(at, np.arange(len(means)), means)))

    rough = _rough_normal(patch)
    normal = optimize.minimize_scalar(
        unevenness, bounds=(rough - 0.2, rough + 0.2), options={"xatol": 1e-4}
    ).x
    places, means, counts, _, scatter = binned(distances(normal), levels)
    # The box's corners hold too few pixels to go by.
    full = ndimage.uniform_filter1d(counts.astype(float), 9, mode="nearest") >= counts.mean() / 4
    places, means, counts = places[full], means[full], counts[full]

    calm = ndimage.gaussian_filter1d(means * counts, 2) / ndimage.gaussian_filter1d(1.0 * counts, 2)
    contrast = float(np.ptp(calm))
    if max(contrast, scatter) < _LEAST_CONTRAST:
        raise NoEdgeError("it has too little contrast")
    if (scatter > _MOST_SCATTER * contrast and scatter > 2 * _grain(patch)) or scatter > contrast:
        raise NoEdgeError(NOT_ONE_EDGE)
    ends = max(len(means) // 10, 1)
    is_line = abs(means[:ends].mean() - means[-ends:].mean()) < contrast / 2
    return Profile(float(np.degrees(normal)), places, means, counts, scatter, bool(is_line))


def _rough_normal(patch: Reals) -> float:
    """The direction of most change, from the structure tensor."""
    smooth = ndimage.gaussian_filter(patch, scale := max(min(patch.shape) / 25, 1))
    rim = round(2 * scale)
    down, right = (each[rim:-rim, rim:-rim] for each in np.gradient(smooth))
    return float(np.angle(np.sum((right - 1j * down) ** 2)) / 2)


def _grain(patch: Reals) -> float:
    return float(np.std(np.diff(np.diff(patch, axis=0))) / 2)

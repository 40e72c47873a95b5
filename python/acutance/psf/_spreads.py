"""What each model makes of a perfect step: the share of its light that falls short of a place."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from acutance.measure._internal import Reals


class Spread(NamedTuple):
    rise: Callable[[Reals, Reals], Reals]  # from places and sizes
    radius: Callable[[Reals], float]
    softening: float = 0  # the variance that its kernel adds by more than sampling


def _of_disc(places: Reals, radius: float | Reals) -> Reals:
    u = (places / np.maximum(radius, 1e-6)).clip(-1, 1)
    return np.asarray(0.5 + (u * np.sqrt(1 - u**2) + np.arcsin(u)) / np.pi)


def _of_fringed_disc(places: Reals, sizes: Reals) -> Reals:
    radii = sizes[0] + sizes[1] * (np.arange(8) + 0.5) / 8
    return np.asarray(np.average(_of_disc(places[:, None], radii), axis=1, weights=radii**2))


def _of_gaussian(places: Reals, sizes: Reals) -> Reals:
    """A kernel's sigma includes the width of its pixels."""
    return np.asarray(
        special.ndtr(places / np.sqrt(max(sizes[0] ** 2 - 1 / 12, sizes[0] ** 2 / 4)))
    )


gaussian = Spread(_of_gaussian, lambda size: 3 * size[0])
disc = Spread(lambda at, size: _of_disc(at, size[0]), lambda size: size[0])
fringed_disc = Spread(_of_fringed_disc, lambda sizes: sizes[0] + sizes[1])
motion = Spread(lambda at, size: (at / size[0] + 0.5).clip(0, 1), lambda size: size[0] / 2, 1 / 12)


def rings(radii: Reals, places: Reals) -> Reals:
    """A column for each even ring between two of the radii."""
    light = _of_disc(places[:, None], radii) * radii**2
    return np.asarray(np.diff(light) / np.diff(radii**2))


def stretches(ends: Reals, places: Reals) -> Reals:
    """A column for each stretch of steady motion between two of the ends."""
    return np.asarray(((places[:, None] - ends[:-1]) / np.diff(ends)).clip(0, 1))

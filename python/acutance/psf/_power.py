"""How much of each frequency's power a model lets through, as a tile's window shows it."""

from functools import cache
from typing import Literal

import numpy as np
from scipy import special

from acutance.measure._internal import Reals

# The sizes of each: sigma; the radius and the zeros' depth; the travel in x and y, and the depth.
Shape = Literal["gaussian", "disc", "motion"]

_LAGS = np.arange(0, 128, 0.25)
_FREQUENCIES = np.linspace(0, 0.5, 1025)


def power_of(
    shape: Shape, sizes: Reals, across: Reals, down: Reals, tile: tuple[int, int]
) -> Reals:
    """At a depth of 0 the zeros are filled in, and only the fall of the spectrum is left."""
    frequency: Reals
    if shape == "gaussian":
        return np.asarray(np.exp(-((2 * np.pi * sizes[0]) ** 2) * (across**2 + down**2)) + 1e-12)
    if shape == "motion":
        length = max(float(np.hypot(*sizes[:2])), 0.5)
        x, y = sizes[:2] / length
        frequency, phase = abs(x * across - y * down), np.pi * length * _FREQUENCIES
        overlap = (1 - _LAGS / length).clip(0) * _of_window(_LAGS * x, _LAGS * y, tile)
        fall = 1 / np.sqrt(1 + 4 * phase**4 * (1 + phase**2) / (4 + phase**2))
    else:
        radius = max(float(sizes[0]), 0.5)
        frequency, phase = np.hypot(across, down), 2 * np.pi * radius * _FREQUENCIES
        apart = (_LAGS / (2 * radius)).clip(0, 1)
        overlap = np.arccos(apart) - apart * np.sqrt(1 - apart**2)
        overlap *= _of_window(_LAGS / 2**0.5, _LAGS / 2**0.5, tile)
        fall = 1 / (1 + np.pi / 4 * phase**5 / (phase**2 + 6))
    used = np.count_nonzero(overlap)
    table = overlap[:used] @ _transform(shape)[:used]
    table = np.maximum((1 - sizes[-1]) * fall + sizes[-1] * table.clip(0) / table[0], 1e-9)
    at = frequency.clip(0, 0.499) / _FREQUENCIES[1]
    below = at.astype(int)
    return np.asarray(table[below] + (at - below) * np.diff(table)[below])


@cache
def _transform(shape: Shape) -> Reals:
    """From a blur's overlap with itself, at each lag, to its power spectrum."""
    phase = 2 * np.pi * np.outer(_LAGS, _FREQUENCIES)
    if shape == "motion":
        return np.asarray(np.cos(phase) * np.where(_LAGS, 1, 0.5)[:, None])
    return np.asarray(special.j0(phase) * np.maximum(_LAGS, _LAGS[1] / 12)[:, None])


def _of_window(x: Reals, y: Reals, tile: tuple[int, int]) -> Reals:
    """The Hann window's overlap with itself, which is all but Gaussian."""
    return np.asarray(np.exp(-6.6 * ((x / tile[1]) ** 2 + (y / tile[0]) ** 2)))

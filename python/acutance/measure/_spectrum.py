"""The power spectra of tiles, and blur from how they fall below a power law.

A sharp scene's power falls as a power of the frequency f, whether it is texture or edges. A
Gaussian blur multiplies that by exp(-(2 pi sigma f)**2), and noise adds a constant.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acutance.measure._luma import Places, Reals

_FIRST_RING = 3  # those before it are mostly the window's own

# The power law's exponent in photos, and how firmly it is held to that.
_USUAL_EXPONENT = 2.6
_FIRMNESS = 0.7
_MOST_RISE = 4
_FAINT = 60
_MOST_BLOCKING = 2.5
_GATED_FREQUENCY = 0.3


class Spectral(NamedTuple):
    blur: float
    # Undoing more would make some detail stronger than any scene's: plain detail, or the faintest,
    # such as a disc of defocus lets through.
    most: float
    most_by_faintest: float
    artefacts: float  # the noise that would trouble a sharpener as much as compression's do


def periodograms(
    tiles: Reals, window: Reals, rfft2: Callable[[Reals], NDArray[Any]] = np.fft.rfft2
) -> Reals:
    """The power in each tile, whose mean has been taken out. White noise gives its variance.

    `rfft2` may be SciPy's, which is faster, where that is loaded anyway.
    """
    return np.asarray(abs(rfft2(tiles * (window / np.linalg.norm(window)))) ** 2)


def hann_window(height: int, width: int) -> Reals:
    down, across = (
        (np.sin(np.pi * (np.arange(side) + 0.5) / side) ** 2).astype(np.float32)
        for side in (height, width)
    )
    return np.outer(down, across)


def blur_in_spectrum(tiles: Reals, noise: float) -> Spectral | None:
    frequency, power = _rings(tiles)
    # Below the floor lie the errors of the noise's estimate, of rounding and of the window.
    least = max(noise**2, 0.15, 2e-6 * power[0])
    signal = power - max(noise**2, power.min() if power.min() < 1.3 * least else 0)
    blocking = _blocking(frequency**2 * (power - noise**2), noise)
    signal, floor = signal - blocking / frequency**2, least + 2 * blocking / frequency**2
    clear = np.cumprod(signal > 0.15 * floor) > 0
    if clear.sum() < 3 or signal[0] < 3 * floor[0]:
        return None
    f, signal, floor = frequency[clear], signal[clear], floor[clear]
    weight = signal / (signal + floor)
    terms = np.column_stack([np.ones_like(f), -np.log(f), -np.square(2 * np.pi * f)])
    equations = np.vstack([terms * weight[:, None], [0, _FIRMNESS, 0]])
    values = np.append(np.log(signal) * weight, _FIRMNESS * _USUAL_EXPONENT)
    variance = np.linalg.solve(equations.T @ equations, equations.T @ values)[2]
    # In a sharp scene this falls or stays level. Stripes and weaves raise it, but not far.
    level = f**2 * signal
    rise = _MOST_RISE * level[:3].max() / level
    room = np.where(signal > floor, np.log(rise) / np.square(2 * np.pi * f), np.inf)
    variances = variance, room[rise < _FAINT].min(), room.min(), blocking / _GATED_FREQUENCY**2
    return Spectral(*(max(float(each), 0) ** 0.5 for each in variances))


def _blocking(level: Reals, noise: float) -> float:
    """Compression's block edges are faint, sharp steps: under a blur's fall, a level floor."""
    tail = level[len(level) // 2 :]
    low, middle, high = np.quantile(tail, (0.2, 0.5, 0.8))
    is_floor = 0.1 * noise**2 < middle < min(_MOST_BLOCKING, level.max() / 25) and high < 2.5 * low
    return float(middle) if is_floor else 0.0


def _rings(tiles: Reals) -> tuple[Reals, Reals]:
    """Frequencies in cycles a pixel, and the mean power there; white noise gives its variance."""
    side = tiles.shape[1]
    window, ring = _window_and_rings(side)
    centred = tiles - tiles.mean(axis=(1, 2), keepdims=True)
    power = periodograms(centred, window).mean(axis=0, dtype=float)
    used = np.arange(_FIRST_RING, side // 2)
    return used / side, np.bincount(ring, power.ravel())[used] / np.bincount(ring)[used]


@cache
def _window_and_rings(side: int) -> tuple[Reals, Places]:
    hann = np.hanning(side + 2)[1:-1]
    radius = side * np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    return np.outer(hann, hann).astype(np.float32), np.rint(radius).astype(int).ravel()

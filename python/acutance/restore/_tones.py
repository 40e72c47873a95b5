"""Removes steady ripples, which are lone spikes in the spectrum."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from acutance.measure._internal import Places, Reals
from acutance.restore._planes import Planes
from acutance.restore._specks import AROUND, mirrored

_LOWEST_TONE = 6  # cycles a tile
_TONE_STANDS_OUT = 10  # times the power of nearly every bin around it
# Beyond either, the pattern is the subject.
_MOST_TONES = 4
_LARGEST_SHARE = 0.15  # of the picture's variance
_TONE_WINDOW = 41
_RING = np.array([(y, x) for y in range(-3, 4) for x in range(-3, 4) if max(abs(y), abs(x)) == 3]).T


class Tone(NamedTuple):
    """A ripple across the whole picture, in cycles a pixel."""

    down: float
    across: float


def tones_in(powers: Reals, down: Reals, across: Reals, variance: float) -> tuple[Tone, ...]:
    """Spikes that are alike in the spectrum of every tile, as a scene's own patterns are not."""
    if len(powers) < 2 or min(len(down), 2 * len(across)) < 8 * _LOWEST_TONE:
        return ()
    mean, height, width = powers.mean(axis=0), len(down), len(across)
    steady = powers.min(axis=0) > 0.5 * mean
    cycles = np.hypot(down[:, None] * height, across * 2 * width)
    steady &= cycles >= 2
    steady[height // 2 + 1 :, [0, -1]] = False  # these mirror the rows above
    rows, columns = np.nonzero(steady)

    def near(offsets: Places) -> Reals:
        y, x = rows + offsets[0][:, None], columns + offsets[1][:, None]
        return np.asarray(mean[np.where(x % width == x, y, -y) % height, mirrored(x, width)])

    own = mean[rows, columns]
    is_tone = own >= near(AROUND).max(axis=0)
    is_tone &= own > _TONE_STANDS_OUT * np.sort(near(_RING), axis=0)[-4]
    share = own[is_tone].sum() * 2.25 / (height * width) / (variance + 1e-20)
    if share > _LARGEST_SHARE or np.count_nonzero(is_tone) > _MOST_TONES:
        return ()
    is_tone &= cycles[rows, columns] >= _LOWEST_TONE
    # A parabola through the logarithms places the peak between bins.
    up, left, right, below = np.log(near(AROUND[:, [1, 3, 4, 6]]) / own) - 1e-6
    y = down[rows] + (up - below) / (up + below) * down[1] / 2
    x = across[columns] + (left - right) / (left + right) * across[1] / 2
    tones = np.flatnonzero(is_tone)
    return tuple(Tone(float(y[each]), float(x[each])) for each in tones)


def without_tones(planes: Planes, tones: tuple[Tone, ...]) -> None:
    """Subtracts each, in place, at the strength and phase that it has nearby."""

    def nearby(values: Reals, window: int) -> Reals:
        for _ in range(2):
            values = ndimage.uniform_filter(values, window, mode="constant")
        return values

    for tone in tones:
        down, across = (
            np.exp(2j * np.pi * frequency * np.arange(size)).astype(np.complex64)
            for frequency, size in zip(tone, planes.shape[1:], strict=True)
        )
        wave = np.outer(down, across)
        period = round(1 / np.hypot(*tone)) | 1
        # The scene's slow shading would leak into the measure, most of all at the borders.
        gain = 1 - np.prod(np.sinc(period * np.array(tone)) / np.sinc(tone))
        cover = nearby(np.ones(wave.shape, np.float32), _TONE_WINDOW) * np.float32(gain)
        halves = 1 if all(abs(2 * each - round(2 * each)) < 0.005 for each in tone) else 2
        for plane in planes:
            fine = plane - ndimage.uniform_filter(plane, period, mode="mirror")
            plane -= halves * (nearby(fine * wave.conj(), _TONE_WINDOW) * wave).real / cover

"""Measures what the methods take their settings from, in a few tiles from all over a picture."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from acutance._light import Levels, luma_of
from acutance._pixels import Pixels
from acutance.measure._internal import Reals, hann_window, periodograms
from acutance.psf._internal import Kernel, roughness, transfer
from acutance.restore._noise import BLOCK, effective_noise
from acutance.restore._planes import Planes, rounding_of, to_planes
from acutance.restore._specks import without_specks
from acutance.restore._tones import Tone, tones_in

_LEAST_SIDE = 16
_USUAL_DETAIL = 18.0
_HEAVIEST_BALANCE = 0.3  # beyond it, a filter would be a blur of its own


class Analysis(NamedTuple):
    noise: float
    detail: float  # the root mean square of the sharp scene's gradient
    tones: tuple[Tone, ...] = ()
    chroma: float = 1  # how much less colour differences stand out of the noise, in power

    @property
    def balance(self) -> float:
        """Noise power over the gradient's. Photos have less fine detail than coarse promises."""
        return min(1.4 * (self.noise / self.detail) ** 2, _HEAVIEST_BALANCE)


def analyse(pixels: Pixels, levels: Levels, kernel: Kernel, noise: float | None) -> Analysis:
    """`pixels` are HxWxC. A given `noise` is taken in place of the measured one."""
    if min(pixels.shape[:2]) < _LEAST_SIDE:
        return Analysis(max(1 if noise is None else noise, 0.3), _USUAL_DETAIL)
    tiles, chroma = _tiles(pixels, levels, kernel)
    down, across = np.fft.fftfreq(tiles.shape[1]), np.fft.rfftfreq(tiles.shape[2])
    window = hann_window(tiles.shape[1], tiles.shape[2])
    tiles -= tiles.mean(axis=(1, 2), keepdims=True)
    powers = periodograms(tiles, window, fft.rfft2) + np.float32(1e-20)
    power = powers.mean(axis=0)
    frequency = np.hypot(down[:, None], across).astype(np.float32)
    usable = frequency > 2.5 / min(window.shape)
    passed = _as_windowed(abs(transfer(kernel, down, across)) ** 2)
    expected = passed / (roughness(down, across) + 1e-6)
    tones = tones_in(powers, down, across, float(tiles.var()))

    power, expected, frequency = power[usable], expected[usable], frequency[usable]
    # The mean logarithm of a mean of n squares lies about 1 / 2n below that of their expectation.
    logs = np.log(power) + 0.577 / len(tiles)
    strong = expected >= np.quantile(expected, 0.95)
    scene = float(np.exp(np.mean(logs[strong] - np.log(expected[strong]))))
    if noise is None:
        noise = effective_noise(tiles, logs, scene * expected, frequency)
    rounding = rounding_of(levels)
    detail = max(scene**0.5, noise, rounding, 1e-3)
    # However clean the picture, the kernel and the borders are never exact.
    return Analysis(max(noise, rounding, 0.015 * detail), detail, tones, chroma)


def _tiles(pixels: Pixels, levels: Levels, kernel: Kernel) -> tuple[Planes, float]:
    """Of the luma, each a few kernels wide so that the zeros show; and the analysis's `chroma`."""
    side = int(np.clip(1 << (4 * max(kernel.shape)).bit_length(), 64, 512))
    sides = [min(side, each // 2 * 2) for each in pixels.shape[:2]]
    most = int(
        np.clip((len(pixels) * pixels.shape[1]) ** 0.5 / (4 * side), 4 if side == 64 else 3, 8)
    )
    tops, lefts = (
        (np.arange(count := min(size // length, most)) + 0.5) * size // count - length // 2
        for size, length in zip(pixels.shape[:2], sides, strict=True)
    )
    column = np.vstack(
        [
            pixels[top : top + sides[0], left : left + sides[1]]
            for top in tops.astype(int) // BLOCK * BLOCK
            for left in lefts.astype(int) // BLOCK * BLOCK
        ]
    )
    planes = to_planes(column, levels)
    luma, chroma = planes, 1.0
    if len(planes) == 3:
        luma = luma_of(planes[:1], planes[1:2], planes[2:])
        coarse = planes.reshape(3, -1, *sides)[..., :: sides[0] // 8, :: sides[1] // 8]
        steps = np.r_["1", *(np.diff(coarse, axis=axis).reshape(3, -1) for axis in (2, 3))]
        # Colour differences have more of the noise, and less still of the fine detail.
        chroma = float(
            np.clip(4 * steps.mean(axis=0).var() / (steps.var(axis=0).mean() + 1e-9), 2, 100)
        )
    return without_specks(luma, kernel, 2).reshape(-1, *sides), chroma


def _as_windowed(power: Reals) -> Reals:
    """A Hann window spreads each bin's power over its neighbours."""
    for axis in (0, 1):
        padded = np.pad(power.swapaxes(0, axis), [(1, 1), (0, 0)], "reflect" if axis else "wrap")
        power = ((padded[:-2] + 4 * padded[1:-1] + padded[2:]) / 6).swapaxes(0, axis)
    return power

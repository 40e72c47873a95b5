"""How likely a picture is under a kernel: one of the judge's figures, and a quick guide.

A right kernel turns the picture into flat areas and few, narrow edges, while a wrong one spreads
ghosts and ripples. So the measure is the room needed to store the restored gradient, where each
small block may choose its contrast, plus what restoring cost in determinant: a log likelihood.
"""

import numpy as np
from scipy import fft

from acutance.measure._internal import Reals
from acutance.psf._grid import gradient, roughness
from acutance.psf._kernel import Kernel, transfer
from acutance.psf._shake._canvas import power_in, squared
from acutance.psf._shake._scene import SceneSpectrum
from acutance.psf._shake._trail import POINT

_CONTRASTS = 1 / 30, 1 / 4, 1.5, 10  # a block's power over the scene's
_TAPER = 12
_DITHER = 0.2  # of the gradient; it evens out compression, which leaves flat blocks with no noise
_MISMATCH = 0.05  # the share of the picture's power that need not have gone through the kernel
_NO_PHASE = 1e-4  # below it, a kernel's transform is rounding
_OUTLIER = 16
_GATHERING = 0.1
_FITTING_STEPS = 5


class Scorer:
    def __init__(self, picture: Reals) -> None:
        height, width = (4 * _fast_length_within((side - 1) // 4) for side in picture.shape)
        self._shape = height, width
        slopes = gradient(picture)[:, :height, :width] * _taper(height)[:, None] * _taper(width)
        slopes /= np.sqrt(squared(slopes).mean()) + 1e-12
        slopes += _DITHER * gradient(np.random.default_rng(0).standard_normal(self._shape, "f"))
        self._waves = fft.rfft2(slopes)
        self._waves[:, 0, 0] = 0
        self._power = power_in(self._waves).sum(axis=0) / (height * width)
        self._frequencies = np.fft.fftfreq(height), np.fft.rfftfreq(width)
        rough = roughness(*self._frequencies) + 1e-6
        finest = float(np.median((self._power / rough)[rough > 4]))
        self._noise = max(finest, _DITHER**2) * rough
        self._mismatch = np.zeros_like(rough)
        self._mismatch = _MISMATCH * self._signal(np.ones_like(rough))
        self._unrestored = self._measures(POINT)

    def gains(self, kernel: Kernel) -> tuple[float, float]:
        """In nats a pixel, over any blur that is round and smooth, or none; and in peakedness.

        Clipped streaks of light ring under any kernel, but only the right one gathers them.
        """
        (cost, peakedness), (before, was) = self._measures(kernel), self._unrestored
        return float(before - cost), _GATHERING * (peakedness - was)

    def _signal(self, passed: Reals) -> Reals:
        scene = SceneSpectrum(*self._frequencies, float(self._power.mean() / passed.mean()))
        for _ in range(_FITTING_STEPS):
            scene.fit(self._power, passed, self._noise + self._mismatch)
        return np.asarray(passed * scene.power + self._mismatch)

    def _measures(self, kernel: Kernel) -> tuple[float, float]:
        """The cost of a pixel, and the logarithm of the restored gradient's kurtosis."""
        blur = transfer(kernel, *self._frequencies)
        passed = power_in(blur)
        signal = self._signal(passed)
        in_phase = self._waves * np.exp(-1j * np.angle(blur + _NO_PHASE))
        costs, peakedness = [], 0.0
        for contrast in _CONTRASTS:
            variance = contrast * signal + self._noise
            energy = squared(fft.irfft2(in_phase * variance**-0.5, self._shape))
            if 1 <= contrast < 2:
                peakedness = float(np.log(np.mean(energy**2) / energy.mean() ** 2))
            blocks = energy[::2] + energy[1::2]
            blocks = (blocks[:, ::2] + blocks[:, 1::2]).ravel()
            if contrast == _CONTRASTS[-1]:
                blocks = _OUTLIER * np.log1p(blocks / _OUTLIER)
            costs.append(blocks / 2 + 2 * np.log(variance).mean())
        return _mixed(np.array(costs)) / 4, peakedness


def _fast_length_within(most: int) -> int:
    return next(n for n in range(most, 0, -1) if fft.next_fast_len(n, real=True) == n)


def _taper(length: int) -> Reals:
    inward = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.asarray(np.sin(np.pi / 2 * (inward / _TAPER).clip(0, 1)) ** 2, np.float32)


def _mixed(costs: Reals) -> float:
    """The mean cost of a column under the best mixture of the rows."""
    least = costs.min(axis=0)
    odds, shares = np.exp(least - costs), np.full(len(costs), 1 / len(costs), np.float32)
    sampled = odds[:, ::5]
    for _ in range(4):
        shares = shares * (sampled / (shares @ sampled)).mean(axis=1) + 1e-6
    return float(least.mean() - np.log(shares @ odds).mean())

"""The masks that Levi and Mossel design for a known blur."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acutance._holes import filled
from acutance._imports import needs
from acutance.filters._formula import SHARE, Formula, Plane, Workspace
from acutance.filters._processes import printed_through, relative
from acutance.filters._settings import Flag, Number, Travel, Word, setting

Curve = NDArray[np.float64]
Mode = Literal["linear", "multiplicative"]

MAX_BLUR = 20

_MODE = Word("linear", "multiplicative")
_LONGEST_RADIUS = 300


class DesignedMask(Formula):
    """A round mask that is given by its transfer function."""

    b: float
    mode: Mode

    def transfer(self, frequencies: ArrayLike) -> Curve:
        """The mask's own transfer function, at frequencies in cycles a pixel.

        Returns:
            Its value at each of them.
        """
        return self._transfer(abs(np.asarray(frequencies, float)))

    @abstractmethod
    def _transfer(self, frequencies: Curve) -> Curve: ...

    @abstractmethod
    def _radius(self) -> float:
        """In pixels, beyond which the mask's spread function no longer matters."""

    def _is_linear(self) -> bool:
        return True

    def _formula(self, x: Plane, work: Workspace) -> Plane:
        if self.mode == "linear":
            gain = 1 / (1 - self.b)
            return work.mixed(gain, x, -gain * self.b, _masked(self, x, work))

        def printed(u: Plane, work: Workspace) -> Plane:
            return printed_through(u, _masked(self, u, work), self.b)

        return relative(x, work, self.light, printed)


@dataclass(frozen=True, repr=False)
class IdealMask(DesignedMask):
    """Undoes a Gaussian blur of `sigma` exactly, as far as a gain of `1 / (1 - b)` reaches.

    The mask is `(T0 - 1 + b) / (b T0)`, with `T0` the blur's transfer function. It is cut off where
    it falls to zero, or with `damped` faded by a Gaussian, which is sharper and overshoots more.
    `mode="multiplicative"` prints through it, and so lowers the contrast of large areas too.
    """

    _example = "sigma=1.5,b=0.9"

    sigma: float = setting(1.0, Number(0, MAX_BLUR, above=True, travel=Travel(0.3, 6, 0.1)))
    b: float = setting(0.75, SHARE)
    damped: bool = setting(False, Flag())
    mode: Mode = setting("linear", _MODE)

    def _transfer(self, frequencies: Curve) -> Curve:
        if self.b == 0:
            return np.asarray(frequencies == 0, float)
        loss = 2 * (np.pi * self.sigma * frequencies) ** 2  # T0 is exp(-loss)
        if not self.damped:
            return np.asarray((1 - np.exp(np.minimum(loss + math.log1p(-self.b), 0))) / self.b)
        damping = loss / (1 - (1 - self.b) ** 2)
        return np.asarray((np.exp(-damping) - (1 - self.b) * np.exp(loss - damping)) / self.b)

    def _radius(self) -> float:
        width = self.sigma / math.sqrt(max(1 - (1 - self.b) ** 2, 1e-4))
        return 4.5 * width + 6 if self.damped else 32 * width


@dataclass(frozen=True, repr=False)
class LensMask(DesignedMask):
    """Masks with the blur of a defocused lens, a disc of `diameter` pixels.

    `defocus` is in quarter waves; the less it is, the more diffraction rounds the disc.
    """

    _example = "diameter=4,b=0.6"

    diameter: float = setting(3.0, Number(0, 100, above=True, travel=Travel(1, 12, 0.1)))
    defocus: float = setting(100.0, Number(0.1, 1e4, travel=Travel(1, 100, 1)))
    b: float = setting(0.75, SHARE)
    mode: Mode = setting("linear", _MODE)

    def _transfer(self, frequencies: Curve) -> Curve:
        r = np.minimum(frequencies * self.diameter / (2 * self.defocus), 1)
        # With u = cos(angle) the integrand is smooth, and the midpoint rule converges fast.
        steps = 64 + int(16 * self.defocus * r.max(initial=0))
        widest, total = np.arccos(r), np.zeros_like(r)
        for share in (np.arange(steps) + 0.5) / steps:
            u = np.cos(share * widest)
            total += (1 - u * u) * np.cos(2 * np.pi * r * self.defocus * (u - r))
        return np.asarray(4 / np.pi * total * widest / steps)

    def _radius(self) -> float:
        return self.diameter * (0.5 + 10 / self.defocus) + 8


def _masked(mask: DesignedMask, x: Plane, work: Workspace) -> Plane:
    """A round mask is not separable, and rings far out, so it is applied by FFT."""
    with needs("scipy", "a designed mask"):
        from scipy import fft

    if not (known := np.isfinite(x)).all():
        x = np.where(known, x, filled(x, known))
    radius = min(math.ceil(mask._radius()), _LONGEST_RADIUS)
    # Along a side of one pixel there is nothing to wrap around.
    shape = tuple(fft.next_fast_len(side + 2 * radius, True) if side > 1 else 1 for side in x.shape)
    before = [min(radius, size - side) for size, side in zip(shape, x.shape, strict=True)]
    rims = [(a, size - side - a) for a, size, side in zip(before, shape, x.shape, strict=True)]
    waves = fft.rfft2(work.padded(x, rims))
    waves *= _on_grid(mask, shape, x.dtype.name)
    rows = fft.ifft(waves, axis=0, overwrite_x=True)[before[0] :][: len(x)]
    return np.asarray(fft.irfft(rows, shape[1])[:, before[1] :][:, : x.shape[1]])


@lru_cache(maxsize=2)  # luma and chroma
def _on_grid(mask: DesignedMask, shape: tuple[int, int], sample: str) -> Plane:
    radii = np.linspace(0, 0.71, 8192)
    frequencies = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1]))
    return np.asarray(np.interp(frequencies, radii, mask.transfer(radii)), sample)

"""One level of the blurred picture on a padded grid, with a running guess at the padding."""

import numpy as np
from numpy.typing import NDArray

from acutance.measure._internal import Reals
from acutance.psf._grid import Grid, gradient, roughness
from acutance.psf._kernel import Kernel, Waves, transfer

_SETTLING = 3
_BALANCE = np.float32(0.02)


class Canvas:
    def __init__(self, seen: Reals, kernel: Kernel) -> None:
        """Later kernels have this one's shape."""
        self.seen, self.grid = seen, Grid(seen.shape, kernel, 1)
        self.area = self.grid.shape[0] * self.grid.shape[1]
        self.roughness = roughness(self.grid.down, self.grid.across)
        self.roughness[0, 0] = 1e-6
        self.waves = self.grid.forward(self.grid.faded(seen[None])[0])
        passed = power_in(self.grid.transfer)
        possible = passed / (passed + _BALANCE * self.roughness)
        for _ in range(_SETTLING):
            self.pad_with(self.waves * possible)

    def transfer(self, kernel: Kernel) -> Waves:
        return transfer(kernel, self.grid.down, self.grid.across)

    def pad_with(self, blurred: Waves) -> None:
        """Takes what lies outside the frame from a model of the picture, which it overwrites."""
        padded = self.grid.back(blurred)
        padded[self.grid.frame] = self.seen
        self.waves = self.grid.forward(padded)

    def restored(self) -> Reals:
        """The frame through Wiener's filter, for the kernel that it was made with."""
        blur = self.grid.transfer
        inverse = blur.conj() / (power_in(blur) + _BALANCE * self.roughness)
        return np.asarray(self.grid.back(self.waves * inverse)[self.grid.frame])

    def slopes(self, waves: Waves) -> Reals:
        return gradient(self.grid.back(waves.copy()))

    def noise_variance(self, bins: NDArray[np.bool_]) -> float:
        """If these bins hold nothing else. The median of a bin's power is ln 2 of its mean."""
        return float(np.median(power_in(self.waves[bins])) / np.log(2) / self.seen.size)


def power_in(waves: Waves) -> Reals:
    return np.asarray(waves.real**2 + waves.imag**2)


def squared(slopes: Reals) -> Reals:
    return np.asarray(np.einsum("dyx,dyx->yx", slopes, slopes))

"""The padded grid on which a picture is transformed."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from acutance.measure._internal import Reals
from acutance.psf._kernel import Kernel, Waves, transfer

Planes = NDArray[np.float32]

_SPARE = 8
_MOST_SPARE = 56


class Grid:
    """The picture lies at the top left. The rest is the unseen scene around all four sides."""

    def __init__(
        self, size: tuple[int, ...], kernel: Kernel, workers: int, *, roomy: bool = False
    ) -> None:
        """`roomy` is for a completion that must pass gently from one border to the other."""
        down, across = (side + (spare_for(side) if roomy else _SPARE) for side in kernel.shape)
        self.height, self.width = size[-2:]
        self.kernel, self._workers = kernel, workers
        self.shape: tuple[int, int] = (
            fft.next_fast_len(self.height + down),
            fft.next_fast_len(self.width + across, real=True),
        )
        self.down, self.across = np.fft.fftfreq(self.shape[0]), np.fft.rfftfreq(self.shape[1])
        self.frame = np.s_[..., : self.height, : self.width]

    @cached_property
    def transfer(self) -> Waves:
        return transfer(self.kernel, self.down, self.across)

    def forward(self, planes: Planes) -> Waves:
        waves: Waves = fft.rfft2(planes, workers=self._workers)
        return waves

    def back(self, waves: Waves) -> Planes:
        """It overwrites `waves`. One axis at a time spares SciPy a copy."""
        waves = fft.ifft(waves, axis=-2, overwrite_x=True, workers=self._workers)
        planes: Planes = fft.irfft(waves, self.shape[1], workers=self._workers)
        return planes

    def blurred(self, planes: Planes) -> Planes:
        return self.back(self.forward(planes) * self.transfer)

    def faded(self, planes: Planes) -> Planes:
        """Padded, with each border fading into the opposite one."""
        padded = np.empty((len(planes), *self.shape), np.float32)
        padded[self.frame] = planes
        for rows, known in (
            (padded[:, : self.height].swapaxes(1, 2), self.width),
            (padded, self.height),
        ):
            share = np.linspace(0, 1, rows.shape[1] - known + 2, dtype=np.float32)[1:-1, None]
            rows[:, known:] = (1 - share) * rows[:, known - 1 : known] + share * rows[:, :1]
        return padded


def spare_for(extent: int) -> int:
    return min(extent + _SPARE, _MOST_SPARE)


def roughness(down: Reals, across: Reals) -> Reals:
    """The power of the gradient at each pair of frequencies. A photo's spectrum is its inverse."""
    vertical, horizontal = (
        (2 * np.sin(np.pi * each)).astype(np.float32) ** 2 for each in (down, across)
    )
    return np.asarray(vertical[:, None] + horizontal)


def gradient(planes: Reals) -> Planes:
    """Down and across, on a new first axis. It wraps around, as the transforms do."""
    slopes = np.empty((2, *planes.shape), np.float32)
    for slope, rows in (slopes[0], planes), (slopes[1].swapaxes(-1, -2), planes.swapaxes(-1, -2)):
        np.subtract(rows[..., 1:, :], rows[..., :-1, :], out=slope[..., :-1, :])
        np.subtract(rows[..., 0, :], rows[..., -1, :], out=slope[..., -1, :])
    return slopes


def gradient_transposed(slopes: Reals) -> Planes:
    result: Planes = np.roll(slopes[0], 1, -2)
    result += np.roll(slopes[1], 1, -1)
    result -= slopes[0]
    result -= slopes[1]
    return result

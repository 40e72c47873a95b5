"""What a kernel is, and its transfer function."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance.measure._internal import Reals

Kernel = NDArray[np.float64]
Waves = NDArray[np.complexfloating[Any, Any]]

MAX_RADIUS = 256
MAX_SIDE = 2 * MAX_RADIUS + 1

_MOST_REGIONS = 16


def checked_kernel(kernel: object) -> Kernel:
    """With odd sides, no empty rim, and a sum of 1. Its centre stays at `shape // 2`."""
    try:
        values = np.asarray(kernel)
    except ValueError:
        raise ArgumentError("the kernel's rows must all have the same length") from None
    if values.dtype.kind not in "buif":
        raise ArgumentTypeError(f"the kernel must be an array of numbers, not {described(kernel)}")
    if values.ndim != 2 or not values.size:
        raise ArgumentError(f"the kernel's shape is {values.shape}, not HxW")
    check_kernel_size(*values.shape)
    values = values.astype(np.float64)
    if not np.isfinite(values).all():
        raise ArgumentError("the kernel has values that are not finite")
    if not values.any():
        raise ArgumentError("the kernel is all zero: it must say where a point's light went")
    values /= abs(values).max()
    if values.sum() < 0.01 * abs(values).sum():
        raise ArgumentError("the kernel's sum is zero or negative, so it is not a blur")
    return trimmed(np.pad(values, [(0, 1 - side % 2) for side in values.shape]))


def checked_kernels(kernels: object) -> Kernel:
    """One kernel; or one for each region of a grid, as rows x columns x height x width."""
    if not isinstance(kernels, np.ndarray) or kernels.ndim != 4 or not kernels.size:
        return checked_kernel(kernels)
    rows, columns = kernels.shape[:2]
    if max(rows, columns) > _MOST_REGIONS:
        raise ArgumentError(f"there are {columns}x{rows} regions; {_MOST_REGIONS} each way at most")
    grid = stacked([checked_kernel(each) for row in kernels for each in row])
    return grid.reshape(rows, columns, *grid.shape[1:])


def check_kernel_size(height: int, width: int) -> None:
    if max(height, width) > MAX_SIDE:
        raise ArgumentError(f"the kernel is {width}x{height}; a side may be {MAX_SIDE} at most")


def trimmed(kernel: Reals) -> Kernel:
    """An odd-sized kernel less its empty rim, as much from each side, and with a sum of 1."""
    top, left = (
        min(used[0], side - 1 - used[-1])
        for used, side in zip(
            (np.flatnonzero(kernel.any(axis)) for axis in (1, 0)), kernel.shape, strict=True
        )
    )
    inner = kernel[top : len(kernel) - top, left : kernel.shape[1] - left]
    return np.asarray(inner / inner.sum(), np.float64)


def extent_of(kernel: Kernel) -> int:
    """The longer side of the box that holds nearly all its light."""
    along = (np.cumsum(kernel.sum(axis)) / kernel.sum() for axis in (0, 1))
    return max(int(np.ptp(np.searchsorted(each, (0.01, 0.99)))) + 1 for each in along)


def stacked(kernels: Sequence[Kernel]) -> Kernel:
    """Each is padded to the largest height and width, and keeps its centre."""
    shape = np.max([each.shape for each in kernels], axis=0)
    return np.array([np.pad(k, ((shape - k.shape) // 2)[:, None].repeat(2, 1)) for k in kernels])


def reduced(kernel: Kernel, down: int, across: int) -> Kernel:
    """For a plane with one sample to each `down` rows and `across` columns. It may be a grid."""
    factors = 1 / down, 1 / across
    if kernel.ndim == 4:
        return np.array([[resampled(each, *factors) for each in row] for row in kernel])
    return trimmed(resampled(kernel, *factors))


def resampled(kernel: Kernel, down: float, across: float) -> Kernel:
    """Stretched about its centre by a factor each way. It is neither trimmed nor normalised."""

    def shares(side: int, factor: float) -> Reals:
        radius = int(np.ceil(side // 2 * factor))
        apart = np.arange(-radius, radius + 1)[:, None] - (np.arange(side) - side // 2) * factor
        return np.asarray((1 - abs(apart) / max(factor, 1)).clip(0))

    return np.asarray(shares(len(kernel), down) @ kernel @ shares(kernel.shape[1], across).T)


def transfer(kernel: Reals, down: Reals, across: Reals) -> Waves:
    """The kernel's transform at each pair of frequencies, in cycles a pixel."""
    rows, columns = (np.arange(side) - side // 2 for side in kernel.shape)
    vertical, horizontal = _turns(np.outer(down, rows)), _turns(np.outer(columns, across))
    result: Waves = np.linalg.multi_dot([vertical, kernel.astype(np.complex64), horizontal])
    return result


def _turns(cycles: Reals) -> Waves:
    """`exp(-2 pi i cycles)`, for which NumPy's own complex function is ten times as slow."""
    angles = (2 * np.pi * (np.rint(cycles) - cycles)).astype(np.float32)
    return np.asarray(np.cos(angles) + 1j * np.sin(angles))

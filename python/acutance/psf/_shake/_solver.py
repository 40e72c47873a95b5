"""The sparse, non-negative kernel that fits a least-squares problem over frequencies."""

import numpy as np
from scipy import fft, ndimage

from acutance.measure._internal import Places, Reals
from acutance.psf._kernel import Kernel, Waves
from acutance.psf._shake._canvas import Canvas
from acutance.psf._shake._trail import usual_level

_STEPS = 25
_NEIGHBOURHOOD = 0.8


def best_kernel(
    canvas: Canvas, curvature: Reals, pull: Waves, start: Kernel, *, toll: float, relief: float
) -> Kernel:
    """It has `start`'s shape, and minimises the mean of `curvature |K|² / 2 - Re(conj(pull) K)`.

    Each share of light costs `toll`. That halves where `start` has `relief` of its usual level
    nearby, so that haze goes and a faint trail stays.
    """
    height, width = start.shape
    shape = [fft.next_fast_len(2 * side - 1, real=True) for side in start.shape]
    rows, columns = (np.fft.fftfreq(side, 1 / side).astype(int) for side in shape)
    overlaps = canvas.grid.back(curvature.astype(np.complex64))
    gain = fft.rfft2(_at_lags(overlaps, rows, columns)).real
    lags = (np.arange(side) - side // 2 for side in start.shape)
    nearby = ndimage.gaussian_filter(start, _NEIGHBOURHOOD)
    target = _at_lags(canvas.grid.back(pull), *lags)
    target -= toll / (1 + nearby / (relief * usual_level(nearby)))

    # Projected gradient descent with Nesterov's momentum.
    rate = 1 / max(float(gain.max()), 1e-20)
    kernel = ahead = start.astype(np.float32)
    for step in range(_STEPS):
        slope = fft.irfft2(gain * fft.rfft2(ahead, shape), shape)[:height, :width] - target
        kernel, last = np.maximum(ahead - rate * slope, 0), kernel
        ahead = kernel + step / (step + 3) * (kernel - last)
    return np.asarray(kernel / kernel.sum(), np.float64) if kernel.sum() > 0 else start


def _at_lags(plane: Reals, rows: Places, columns: Places) -> Reals:
    return np.asarray(plane.take(rows, 0, mode="wrap").take(columns, 1, mode="wrap"))

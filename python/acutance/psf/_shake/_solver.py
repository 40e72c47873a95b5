"""The sparse, non-negative kernel that fits a least-squares problem over frequencies."""

import numpy as np
from scipy import fft, ndimage

from acutance._cpu import plane_kernels
from acutance.measure._internal import Reals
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
    overlaps = _at_lags(canvas, curvature, [side - 1 for side in start.shape])
    target = _at_lags(canvas, pull, [side // 2 for side in start.shape])
    nearby = ndimage.gaussian_filter(start, _NEIGHBOURHOOD)
    target -= toll / (1 + nearby / (relief * usual_level(nearby)))
    rate = 1 / max(float(abs(fft.rfft2(overlaps)).max()), 1e-20)
    plane_kernels().fit_kernel(
        overlaps, target, rate, _STEPS, kernel := start.astype(np.float32, order="C")
    )
    return np.asarray(kernel / kernel.sum(), np.float64) if kernel.sum() > 0 else start


def _at_lags(canvas: Canvas, waves: Reals | Waves, radii: list[int]) -> Reals:
    """The inverse transform, only around the origin."""
    rows, columns = (np.arange(-radius, radius + 1) for radius in radii)
    some = fft.ifft(waves, axis=0).take(rows, 0, mode="wrap")
    return np.asarray(fft.irfft(some, canvas.grid.shape[1]).take(columns, 1, mode="wrap"))

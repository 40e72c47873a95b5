"""Tells shake from a pattern that repeats, such as a fence, brickwork or a table.

A kernel that copies one motif all over explains such a scene very well. It gives itself away by
claiming that the scene had far more contrast than the picture has.
"""

import numpy as np
from scipy import ndimage

from acutance.measure._internal import Reals
from acutance.psf._kernel import Kernel
from acutance.psf._shake._canvas import Canvas

_EXTREMES = 0.005, 0.995
_USUAL_WIDENING = 1.5  # of the range between those
_BELOW_BLACK = -40
_CONNECTED = 0.8  # of the kernel's light
_THICKEST = 0.25  # of the box around it


def is_a_pattern(picture: Reals, kernel: Kernel, *, is_crisp: bool) -> bool:
    restored = np.quantile(Canvas(picture, kernel).restored(), _EXTREMES)
    if np.ptp(restored) < _USUAL_WIDENING * np.ptp(np.quantile(picture, _EXTREMES)):
        return False
    # Shaken print does lose that much. But it is not crisp, and a hand draws one thin line.
    return bool(is_crisp or not is_a_trail(kernel) or restored[0] < _BELOW_BLACK)


def is_a_trail(kernel: Kernel) -> bool:
    lit = kernel > 0.1 * kernel.max()
    parts, _ = ndimage.label(lit, np.ones((3, 3)))
    shares = np.bincount(parts.ravel(), kernel.ravel())[1:]
    square = max(np.ptp(np.nonzero(lit), axis=1) + 1) ** 2
    return bool(shares.max() > _CONNECTED * shares.sum() and lit.sum() < _THICKEST * square)

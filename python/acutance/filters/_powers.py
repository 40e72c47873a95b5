"""Powers of packed planes, several times as fast as NumPy's, and the same on every CPU."""

import numpy as np

from acutance._cpu import plane_kernels
from acutance._pixels import Pixels


def power(positive: Pixels, exponent: float) -> Pixels:
    if exponent in (1, -1):
        return positive if exponent == 1 else 1 / positive
    plane_kernels().power(positive, exponent, result := np.empty_like(positive))
    return result


def log(positive: Pixels) -> Pixels:
    plane_kernels().log(positive, result := np.empty_like(positive))
    return result


def exp(x: Pixels) -> Pixels:
    plane_kernels().exp(x, result := np.empty_like(x))
    return result

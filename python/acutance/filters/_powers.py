"""Powers of packed planes, about twice as fast as NumPy's, and the same on every CPU.

Each gives `out`, which may be its input.
"""

import numpy as np

from acutance._cpu import plane_kernels
from acutance._pixels import Pixels


def power(positive: Pixels, exponent: float, out: Pixels) -> Pixels:
    if exponent == 1:
        np.copyto(out, positive)
    elif exponent == -1:
        np.divide(1, positive, out=out)
    else:
        plane_kernels().power(positive, exponent, out)
    return out


def log(positive: Pixels, out: Pixels) -> Pixels:
    plane_kernels().log(positive, out)
    return out


def exp(x: Pixels, out: Pixels) -> Pixels:
    plane_kernels().exp(x, out)
    return out

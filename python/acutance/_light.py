"""The sRGB curve, between samples and linear light. Both run from 0 to 1, and beyond."""

import numpy as np

from acutance._pixels import Pixels

_KNEE = 0.04045
_SLOPE = 12.92


def to_linear(samples: Pixels) -> Pixels:
    curve = power((np.maximum(samples, _KNEE) + 0.055) / 1.055, 2.4)
    return np.asarray(curve + np.minimum(samples - _KNEE, 0) / _SLOPE)


def from_linear(light: Pixels) -> Pixels:
    curve = 1.055 * power(np.maximum(light, _KNEE / _SLOPE), 1 / 2.4) - 0.055
    return np.asarray(np.minimum(curve, light * _SLOPE))


def power(positive: Pixels, exponent: float) -> Pixels:
    """NumPy's own takes twice as long."""
    if exponent in (1, -1):
        return positive if exponent == 1 else 1 / positive
    result = np.log(positive)
    result *= exponent
    return np.asarray(np.exp(result, out=result))

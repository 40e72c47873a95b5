"""The sRGB curve, between samples and linear light. Both run from 0 to 1, and beyond."""

import numpy as np

from acutance._pixels import Pixels

LIGHTS = "encoded", "linear"

_KNEE = 0.04045
_SLOPE = 12.92


def to_linear(samples: Pixels) -> Pixels:
    curved = ((np.maximum(samples, _KNEE) + 0.055) / 1.055) ** 2.4
    return np.where(samples > _KNEE, curved, samples / _SLOPE)


def from_linear(light: Pixels) -> Pixels:
    curved = 1.055 * np.maximum(light, _KNEE / _SLOPE) ** (1 / 2.4) - 0.055
    return np.where(light > _KNEE / _SLOPE, curved, light * _SLOPE)

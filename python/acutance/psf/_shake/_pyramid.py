"""A picture at each scale, cut down to its most telling part where it is large."""

import math
from typing import Self

import numpy as np
from scipy import ndimage, sparse

from acutance._holes import filled
from acutance._light import Levels
from acutance.measure._internal import Box, Luma, Reals

STEP = 2**0.5  # from one level to the next; level 0 is the picture's own size

_LONGEST = 110
_LARGEST = 2048**2  # pixels that are read, of a picture of any size
_THUMBNAIL = 400**2
_SMOOTHING = 0.45  # against aliasing, in pixels of the result
_WHITE = 255


class Pyramid:
    def __init__(self, samples: Reals) -> None:
        """`samples` are in 8-bit code values."""
        self.samples = samples
        self.side: int = min(samples.shape)
        self.longest = min(_LONGEST, self.side // 3)  # kernel that it can show
        self._levels: dict[tuple[int, int], Reals] = {}

    @classmethod
    def of(cls, luma: Luma, within: Box | None = None, most_pixels: int = _LARGEST) -> Self:
        left, top, width, height = within or (0, 0, luma.width, luma.height)
        step = _step_for(width * height)
        thumbnail = luma[top : top + height : step, left : left + width : step]
        x, y, width, height = _most_telling(thumbnail, step, (height, width), most_pixels)
        samples = luma[top + y : top + y + height, left + x : left + x + width]
        return cls(filled(samples, ~np.isnan(samples)) if luma.is_float else samples)

    def in_linear_light(self) -> "Pyramid":
        curve = Levels.of(_WHITE, light="linear")
        return Pyramid(curve.to_light(self.samples.clip(0, _WHITE), _WHITE))

    def area(self, level: int) -> float:
        return float(self.samples.size / STEP ** (2 * level))

    def at(self, level: int, most_pixels: int) -> Reals:
        if (level, most_pixels) not in self._levels:
            area, step = round(most_pixels * STEP ** (2 * level)), _step_for(self.samples.size)
            thumbnail = self.samples[::step, ::step]
            x, y, width, height = _most_telling(thumbnail, step, self.samples.shape, area)
            part = self.samples[y : y + height, x : x + width]
            self._levels[level, most_pixels] = _reduced(part, STEP**level)
        return self._levels[level, most_pixels]


def _step_for(area: int) -> int:
    return math.ceil(math.sqrt(area / _THUMBNAIL))


def _most_telling(thumbnail: Reals, step: int, shape: tuple[int, ...], area: int) -> Box:
    """The window with most edges in its weaker direction: an edge shows no blur along itself."""
    if shape[0] * shape[1] <= area:
        return 0, 0, shape[1], shape[0]
    height = min(shape[0], max(math.isqrt(area), area // shape[1]))
    width = min(shape[1], area // height)
    smooth = ndimage.uniform_filter(np.nan_to_num(thumbnail), 3)
    window = max(height // step, 1), max(width // step, 1)
    slopes = (abs(np.diff(smooth, axis=axis, append=smooth.take([-1], axis))) for axis in (0, 1))
    detail = np.minimum(*(ndimage.uniform_filter(each, window, mode="constant") for each in slopes))
    y, x = (int(each) * step for each in np.unravel_index(detail.argmax(), detail.shape))
    left = int(np.clip(x - width // 2, 0, shape[1] - width))
    return left, int(np.clip(y - height // 2, 0, shape[0] - height)), width, height


def _reduced(samples: Reals, factor: float) -> Reals:
    if factor == 1:
        return samples
    for _ in range(2):
        samples = np.ascontiguousarray((_averages(len(samples), factor) @ samples).T)
    return samples


def _averages(length: int, factor: float) -> sparse.csr_array:
    sigma = _SMOOTHING * math.sqrt(factor**2 - 0.8)
    middles = (np.arange(int(length / factor))[:, None] + 0.5) * factor - 0.5
    taps = np.rint(middles).astype(int) + np.arange(-int(3 * sigma + 1), int(3 * sigma + 1) + 1)
    weights = np.exp(-0.5 * ((taps - middles) / sigma) ** 2, dtype=np.float32)
    weights /= weights.sum(axis=1, keepdims=True)
    places = np.indices(taps.shape)[0].ravel(), taps.clip(0, length - 1).ravel()
    return sparse.csr_array((weights.ravel(), places), shape=(len(taps), length))

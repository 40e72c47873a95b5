"""The pictures that fusion works on: HxWxC floats in 8-bit code values, and their filters."""

from typing import NamedTuple, Self

import cv2
import numpy as np

from acutance._pixels import Pixels

_LUMA = np.array([[0.25, 0.5, 0.25]], np.float32)
_STRAY = 0.01  # the percentage of samples that may be hot pixels
_FAINT = 8  # samples that fill so many times less than their type are stretched
_BEYOND_ANY_PICTURE = np.float32(1e30)  # which half floats are widened to


class Codes(NamedTuple):
    """Maps samples to code values, so that 12 bits in 16, or floats up to 255, fuse as well."""

    black: float
    per_sample: float
    is_stretched: bool = False

    @classmethod
    def of(cls, samples: Pixels, white: float) -> Self:
        known = samples[is_known(samples)]
        if samples.dtype != np.uint8 and known.size:
            low, high = map(float, np.percentile(known, [_STRAY, 100 - _STRAY]))
            if low < high and not -white < low < low + white / _FAINT < high < 2 * white:
                return cls(low, 255 / (high - low), is_stretched=True)
        return cls(0, 255 / white)

    def planes(self, samples: Pixels) -> Pixels:
        real = samples.astype(np.promote_types(samples.dtype, np.float32))
        if self[:2] != (0, 1):
            real -= self.black
            real *= self.per_sample
        return real.astype(np.float32, copy=False)

    def samples(self, planes: Pixels, precision: np.dtype) -> Pixels:
        """Not yet rounded."""
        samples = planes.astype(precision)
        samples /= self.per_sample
        samples += self.black
        return samples


def is_known(samples: Pixels) -> Pixels:
    """For each pixel of HxWxC."""
    if samples.dtype.kind != "f":
        return np.ones(samples.shape[:2], bool)
    return np.asarray((abs(samples) < _BEYOND_ANY_PICTURE).all(axis=2))


def luma_of(planes: Pixels) -> Pixels:
    return planes[..., 0] if planes.shape[2] == 1 else cv2.transform(planes, _LUMA)


def smooth(picture: Pixels, sigma: float) -> Pixels:
    """A Gaussian blur. A wide one is two boxes, whose cost does not grow."""
    if sigma < 2.5:
        side = 2 * int(2.5 * sigma + 0.6) + 1
        return cv2.GaussianBlur(picture, (side, side), sigma).reshape(picture.shape)
    box = (2 * round(1.2 * sigma) + 1,) * 2
    return cv2.blur(cv2.blur(picture, box), box).reshape(picture.shape)


def slopes_of(plane: Pixels) -> tuple[Pixels, Pixels]:
    """Across and down, for each pixel."""
    across, down = (
        cv2.Sobel(plane, cv2.CV_32F, *order, ksize=1, scale=0.5, borderType=cv2.BORDER_REPLICATE)
        for order in ((1, 0), (0, 1))
    )
    return across, down


def sampled(picture: Pixels, places: Pixels) -> Pixels:
    """Bilinearly, at a grid of (x, y)."""
    found = cv2.remap(picture, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return found.reshape(*places.shape[:2], *picture.shape[2:])


def resized(picture: Pixels, size: tuple[int, int], how: int = cv2.INTER_LANCZOS4) -> Pixels:
    return cv2.resize(picture, size, interpolation=how).reshape(*size[::-1], *picture.shape[2:])


def grid_of(shape: tuple[int, ...]) -> Pixels:
    """Each pixel's own (x, y)."""
    grid = np.empty((*shape[:2], 2), np.float32)
    grid[..., 0], grid[..., 1] = np.arange(shape[1]), np.arange(shape[0])[:, None]
    return grid

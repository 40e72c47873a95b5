"""Made-up camera shake, and scoring a result that may lie anywhere."""

from itertools import product

import cv2
import numpy as np
from scipy import ndimage, signal

from acutance._pixels import Pixels
from bench._degrading import psnr

_MARGIN = 24
_MOMENTS = 400
_GAMMA = 2.2


def hand_path(seed: int, extent: float | None = None) -> Pixels:
    """A kernel over `extent` pixels, by default 15 to 35."""
    random = np.random.default_rng(seed)
    path = _wandering(random, 2)
    path *= (extent or random.uniform(15, 35)) / np.ptp(path, axis=1).max()
    radius = int(abs(path).max()) + 2
    down, across = (
        (1 - abs(np.arange(-radius, radius + 1)[:, None, None] - path)).clip(0).swapaxes(0, 1)
    )
    return np.asarray(down @ across.T / _MOMENTS)


def turned(photo: Pixels, seed: int) -> tuple[Pixels, Pixels]:
    """Shaken over 18 pixels and rolled by one degree, with noise 2; and the sharp picture."""
    random = np.random.default_rng(seed)
    path = _wandering(random, 3)[:, ::4]
    path[:2] *= 18 / np.ptp(path[:2], axis=1).max()
    path[2] /= np.ptp(path[2])
    size, total = photo.shape[::-1], np.zeros(photo.shape)
    for x, y, degrees in path.T:
        move = cv2.getRotationMatrix2D((size[0] / 2, size[1] / 2), degrees, 1)
        move[:, 2] += x, y
        total += cv2.warpAffine(photo.astype(np.float32), move, size, borderMode=cv2.BORDER_REFLECT)
    return _whole(total / path.shape[1] + random.normal(0, 2, photo.shape)), photo


def at_night(photo: Pixels, seed: int) -> tuple[Pixels, Pixels, Pixels]:
    """Dimmed, with lamps far above white, and shaken in linear light; the sharp one; the kernel."""
    random, kernel = np.random.default_rng(seed), hand_path(seed)
    lamps = np.zeros(photo.shape)
    lamps[tuple(random.integers(photo.shape, size=(25, 2)).T)] = np.exp(random.uniform(2, 6, 25))
    light = (photo / 255) ** _GAMMA / 4 + ndimage.gaussian_filter(lamps, 1)
    radius = len(kernel) // 2
    shaken, sharp = (
        255 * each.clip(0, 1) ** (1 / _GAMMA)
        for each in (
            signal.fftconvolve(light, kernel, "valid"),
            light[radius:-radius, radius:-radius],
        )
    )
    return _whole(shaken + random.normal(0, 2, shaken.shape)), _whole(sharp), kernel


def aligned_psnr(picture: Pixels, original: Pixels) -> float:
    """Without a margin, after the shift that fits best, to a quarter of a pixel."""
    inner = original[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN].astype(np.float32)
    samples = picture.astype(np.float32)
    _, _, (left, top), _ = cv2.minMaxLoc(cv2.matchTemplate(samples, inner, cv2.TM_SQDIFF))
    spline = ndimage.spline_filter(samples, output=np.float32)

    def moved(down: float, across: float) -> Pixels:
        result = cv2.sepFilter2D(spline, -1, _spline_taps(across), _spline_taps(down))
        return np.asarray(result[top : top + len(inner), left : left + inner.shape[1]])

    return max(psnr(moved(*by), inner) for by in product(np.arange(-2, 3) / 4, repeat=2))


def _spline_taps(shift: float) -> Pixels:
    apart = abs(np.arange(-2, 3) - shift)
    return np.asarray(((2 - apart).clip(0) ** 3 - 4 * (1 - apart).clip(0) ** 3) / 6)


def _wandering(random: np.random.Generator, axes: int) -> Pixels:
    """Places in time, whose speed is a smooth tremor plus a steady drift."""
    tremor = random.normal(size=(axes, 3 * _MOMENTS))
    speed = ndimage.gaussian_filter1d(tremor, random.uniform(10, 50))[:, _MOMENTS:-_MOMENTS]
    path = np.cumsum(speed / np.sqrt(np.mean(speed**2)) + random.normal(0, 0.5, (axes, 1)), axis=1)
    return np.asarray(path - path.mean(axis=1, keepdims=True))


def _whole(samples: Pixels) -> Pixels:
    return np.rint(samples).clip(0, 255).astype(np.uint8)

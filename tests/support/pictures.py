"""Pictures for tests."""

import numpy as np

from support import reference


def noise(shape, dtype=np.uint8, bits=None, seed=0):
    random = np.random.default_rng(seed)
    if np.dtype(dtype).kind == "f":
        return random.random(shape).astype(dtype)
    return random.integers(2 ** (bits or 8 * np.dtype(dtype).itemsize), size=shape).astype(dtype)


def texture(shape, dtype=np.uint8, bits=None, seed=0):
    """Soft detail of every contrast, which is what the filters act on most."""
    random = np.random.default_rng(seed)
    contrast = np.linspace(0.02, 1.2, shape[1])
    planes = [
        0.5 + contrast * reference.gaussian(random.uniform(-1, 1, shape[:2]), sigma=0.8, amount=-1)
        for _ in range(shape[2] if len(shape) == 3 else 1)
    ]
    picture = np.dstack(planes).reshape(shape).clip(0, 1)
    if np.dtype(dtype).kind == "f":
        return picture.astype(dtype)
    return np.rint(picture * reference.peak_of(np.empty(0, dtype), bits)).astype(dtype)


def detail(picture):
    """The mean square of the differences between neighbours in a row."""
    return np.mean(np.diff(picture.astype(np.float64), axis=1) ** 2)


def psnr(a, b, peak=255):
    error = np.mean((a.astype(np.float64) - b) ** 2)
    return 10 * np.log10(peak**2 / max(error, 1e-12))

"""Keeps a free-form kernel tidy, and gives it room to grow."""

import numpy as np
from scipy import fft, ndimage

from acutance.measure._internal import Reals
from acutance.psf._kernel import Kernel, resampled, stacked, trimmed

POINT = np.ones((1, 1))

_GROWTH = 1.2


def usual_level(kernel: Kernel) -> float:
    """Where a typical share of the light lies. Unlike the peak, a pause of the hand spares it."""
    return float(np.vdot(kernel, kernel) / kernel.sum())


def cleaned(kernel: Kernel, faintest: float, smallest: float) -> Kernel:
    """Less light below `faintest` of the usual level, or lone parts below a `smallest` share."""
    kernel = np.where(kernel > faintest * usual_level(kernel), kernel, 0)
    parts, _ = ndimage.label(kernel, np.ones((3, 3)))
    shares = np.bincount(parts.ravel(), kernel.ravel()) / kernel.sum()
    kernel = np.where(shares[parts] >= min(smallest, shares.max()), kernel, 0)
    return np.asarray(kernel / kernel.sum())


def with_room(kernel: Kernel, margin: int, most_radius: int) -> Kernel:
    """In the middle of a box that is somewhat larger than it is. This is how its size is found."""
    spans = [np.flatnonzero(kernel.any(axis))[[0, -1]] for axis in (1, 0)]
    radii = np.array([(last - first + 1) // 2 for first, last in spans])
    radii = np.maximum(radii, radii.max() / 2) * _GROWTH + margin
    middles = [(first + last) // 2 for first, last in spans]
    boxed = _around(kernel, middles, list(np.minimum(radii.astype(int), most_radius)))
    return np.asarray(boxed / boxed.sum()) if boxed.any() else with_room(POINT, margin, most_radius)


def centred(kernel: Kernel) -> Kernel:
    """On its centre of mass, so that restoring does not move the picture."""
    middle = np.rint(ndimage.center_of_mass(kernel)).astype(int)
    return trimmed(_around(kernel, list(middle), list(kernel.shape)))


def aligned(kernel: Kernel, other: Kernel) -> Kernel:
    """Moved to where it overlaps `other` most."""
    roomy = np.pad(kernel, max(other.shape) // 2)
    overlap = ndimage.gaussian_filter(convolved(roomy, other[::-1, ::-1]), 1.5, mode="constant")
    middle = [int(at) for at in np.unravel_index(overlap.argmax(), overlap.shape)]
    return trimmed(_around(roomy, middle, list(roomy.shape)))


def likeness(one: Kernel, other: Kernel) -> float:
    """Their correlation where they overlap most, give or take a pixel."""
    pair = np.pad(stacked([aligned(one, other), other]), [(0, 0), (3, 3), (3, 3)])
    a, b = ndimage.gaussian_filter(pair, (0, 1, 1))
    return float(np.vdot(a, b) / (np.linalg.norm(a) * np.linalg.norm(b)))


def convolved(plane: Reals, kernel: Reals) -> Reals:
    """With zeros outside. `scipy.signal` would double the time that the package takes to load."""
    shape = [fft.next_fast_len(int(each), real=True) for each in np.add(plane.shape, kernel.shape)]
    full = fft.irfft2(fft.rfft2(plane, shape) * fft.rfft2(kernel, shape), shape)
    top, left = (side // 2 for side in kernel.shape)
    return np.asarray(full[top : top + len(plane), left : left + plane.shape[1]])


def scaled(kernel: Kernel, factor: float) -> Kernel:
    return trimmed(resampled(kernel, factor, factor))


def _around(kernel: Kernel, middle: list[int], radii: list[int]) -> Kernel:
    pad = max(radii) + max(map(abs, middle))
    window = (slice(at + pad - r, at + pad + r + 1) for at, r in zip(middle, radii, strict=True))
    return np.asarray(np.pad(kernel, pad)[tuple(window)])

"""Measures the halo of a camera's own sharpening, which a deconvolution would amplify.

A blurred step with a halo is fitted across each of the strongest edges. Only those that fit well
have a vote, since the next stroke of a letter would pass for a halo.
"""

import cv2
import numpy as np
from scipy import special

from acutance._pixels import Pixels
from acutance.fusion._planes import sampled, slopes_of, smooth

HALO_WIDTH = 2.4  # the sigma of a usual camera's unsharp mask

_EDGES = 400
_HALOS = np.array([0, 0.2, 0.4, 0.6, 0.9, 1.2, 1.6, 2.2])
# These are in units that grow with the blur, from the usual one on.
_USUAL_BLUR = 1.8
_WIDTHS = 0.4 * 1.1 ** np.arange(22)
_ACROSS, _ALONG = np.linspace(-9, 9, 37), np.array([-1.5, 0, 1.5])
_WINDOW = np.exp(-0.5 * (_ACROSS / 6) ** 2)
_CLEAN = 0.03  # the most misfit, as a share of an edge's contrast
_FEW = 3  # edges, which count only half
_DOUBT = 0.2  # what a halo of 1 must explain, as the logarithm of the misfit


def halo_in(luma: Pixels, blur: float, noise: float) -> float:
    """The amount of an unsharp mask. `noise` is a variance."""
    unit = max(blur / _USUAL_BLUR, 1)
    profiles = _profiles_of(luma, unit)
    if not len(profiles):
        return 0
    contrast = np.ptp(profiles, axis=1) + 1e-6
    misfit = (_unexplained(profiles, unit) + 0.1 * noise) / contrast[:, None] ** 2
    votes = contrast * (misfit.min(axis=1) < _CLEAN**2)
    costs = (votes[:, None] * np.log(misfit + 1e-4)).sum(axis=0)
    costs /= votes.sum() + _FEW * contrast.max()
    return float(_HALOS[np.argmin(costs + _DOUBT * _HALOS)])


def _profiles_of(luma: Pixels, unit: float) -> Pixels:
    """A row for each edge, from its dark side to its light one."""
    right, down = slopes_of(smooth(luma, unit))
    steepness = cv2.magnitude(right, down)
    around = np.ones((2 * round(1.5 * unit) + 1,) * 2, np.uint8)
    is_peak = (steepness >= cv2.dilate(steepness, around)) & (steepness > 0.05)
    rim = int(unit * _ACROSS[-1])
    y, x = (each + rim for each in np.nonzero(is_peak[rim:-rim, rim:-rim]))
    best = np.argsort(-steepness[y, x], kind="stable")[:_EDGES]
    if not len(best):
        return np.empty(0)
    y, x = y[best, None], x[best, None]
    normal = (right[y, x] + 1j * down[y, x]) / steepness[y, x]
    places = x + 1j * y + unit * normal * (_ACROSS + 1j * _ALONG[:, None]).ravel()
    values = sampled(luma, np.dstack([places.real, places.imag]).astype(np.float32))
    return np.asarray(values.reshape(len(best), len(_ALONG), -1).mean(axis=1, dtype=float))


def _unexplained(profiles: Pixels, unit: float) -> Pixels:
    """For each edge and halo: the mean square, at the width that fits best."""
    width, halo = _WIDTHS[:, None, None], _HALOS[:, None]
    mask = special.ndtr(_ACROSS / np.hypot(width, HALO_WIDTH / unit))
    step = (1 + halo) * special.ndtr(_ACROSS / width) - halo * mask
    # Each edge has its own level, place and height.
    terms = np.stack([np.ones_like(step), np.gradient(step, axis=-1), step], axis=-1)
    basis = np.linalg.qr(terms * _WINDOW[:, None])[0]
    seen = (profiles - profiles.mean(axis=1, keepdims=True)) * _WINDOW
    explained = np.square(np.einsum("whtk,et->ewhk", basis, seen)).sum(axis=-1).max(axis=1)
    return np.asarray((np.square(seen).sum(axis=1)[:, None] - explained) / np.square(_WINDOW).sum())

"""Measures, in a stack, the blur and the noise that the deconvolution is to reckon with.

Sizes are in the template's pixels. The constants suit the training photos, through random cameras.
"""

import math
from statistics import geometric_mean
from typing import NamedTuple

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.filters import Sharpener
from acutance.fusion._halo import HALO_WIDTH, halo_in
from acutance.fusion._planes import slopes_of
from acutance.fusion._stack import Stack
from acutance.fusion._template import FINE
from acutance.measure._internal import Luma, blur_in_spectrum, detailed_tiles, noise_of
from acutance.psf._internal import Kernel

_LEAST_BLUR = 0.9  # a pixel's own area, and the stack's
_UNDONE = 0.89  # of the blur; too much rings, and the scene has some of its own
_USUAL_DETAIL, _TEXTURE = 4.5, 0.06  # in codes a pixel; and the power by which more hides blur
_HALO = 0.8  # of the halo
_SURE_HALO = 0.75  # a fainter one may be the scene's own, and counts less
_HIDDEN = 0.1  # the share of the blur that a halo of 1 hides

# Errors that no number of frames averages away.
_SHARED = 0.5  # of the noise that the mean still shows
_COMPRESSION, _MOST_COMPRESSION = 0.3, 2.4  # of the detail, and in codes
_MISALIGNMENT = 0.3  # of that, even where the frames' errors are all their own
_ALIASING = 0.25  # of the detail, if nothing moved


class Camera(NamedTuple):
    sigma: float
    halo: float  # the amount of its own unsharp mask
    noise: float  # in codes, of a cell with the usual weight
    weight: float  # the usual one

    @property
    def kernel(self) -> Kernel:
        wider = math.hypot(self.sigma, HALO_WIDTH) if self.halo else self.sigma
        own, mask = (
            cv2.getGaussianKernel(2 * int(3 * wider) + 3, each) for each in (self.sigma, wider)
        )
        return np.asarray((1 + self.halo) * own * own.T - self.halo * mask * mask.T)


def camera_of(stack: Stack, luma: Pixels) -> Camera:
    """`luma` is that of the stack's mean."""
    weight = stack.usual_weight
    sigma = blur_of(luma, stack.noise / weight)
    halo = halo_in(luma, sigma, stack.noise / weight)
    halo *= min(halo / _SURE_HALO, 1)
    coarse = np.ascontiguousarray(luma[::FINE, ::FINE])
    detail = float(np.square(slopes_of(coarse)).mean()) ** 0.5
    errors = (
        FINE * (stack.noise / weight / max(1 - stack.likeness, 1 / weight)) ** 0.5,
        _SHARED * noise_of(Luma(coarse / 255)).level,
        min(_COMPRESSION * detail, _MOST_COMPRESSION) * (_MISALIGNMENT + stack.likeness),
        _ALIASING * detail * (1 - stack.novelty),
    )
    sigma *= _UNDONE * (1 + _HIDDEN * halo) * (0.1 + 0.9 * detail / _USUAL_DETAIL) ** _TEXTURE
    return Camera(sigma, _HALO * halo, float(np.linalg.norm(errors)), weight)


def blur_of(luma: Pixels, noise: float) -> float:
    """Three estimates, which scenes mislead in different ways. `noise` is a variance.

    Two are by Auto's analysis, at two sizes. The third is the most that the spectrum allows.
    """
    coarse = np.ascontiguousarray(luma[::FINE, ::FINE])
    estimates = [_analysed(luma), FINE * _analysed(coarse)]
    for side in 32, 64:  # a wide blur leaves too few frequencies in the smaller tiles
        tiles = detailed_tiles(Luma(coarse / 255), side)
        if spectral := tiles and blur_in_spectrum(tiles.samples, 1.5 * noise**0.5):
            estimates.append(FINE * spectral.most_by_faintest)
            break
    return geometric_mean(max(each, _LEAST_BLUR) for each in estimates)


def _analysed(luma: Pixels) -> float:
    analysis = Sharpener("auto:strength=0")
    analysis(luma / 255)
    return analysis.measured.blur if analysis.measured else 0

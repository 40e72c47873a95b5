"""Measures a stack: its blur, halo and noise, and the features by which those are corrected.

Sizes are in the template's pixels, and levels in codes.
"""

from statistics import geometric_mean
from typing import NamedTuple

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.filters import Sharpener
from acutance.fusion._halo import halo_in
from acutance.fusion._planes import slopes_of, smooth
from acutance.fusion._stack import Stack
from acutance.fusion._template import FINE
from acutance.measure._internal import Luma, blur_in_spectrum, detailed_tiles, noise_of

_LEAST_BLUR = 0.9  # a pixel's own area, and the stack's
_HALO = 0.4  # of the halo, which may as well be an encoder's ringing
_SURE_HALO = 0.75  # a fainter one may be the scene's own, and counts less

# Errors that no number of frames averages away.
_SHARED = 0.5  # of the noise that the mean still shows
_COMPRESSION, _MOST_COMPRESSION = 0.3, 2.4  # of the detail, and at most
_MISALIGNMENT = 0.3  # of that, even where the frames' errors are all their own
_ALIASING = 0.25  # of the detail, if nothing moved


class Analysis(NamedTuple):
    blur: float
    halo: float  # the amount of the camera's own unsharp mask
    noise: float  # of a cell with the usual weight
    random_noise: float  # the part of that which more frames would lessen
    weight: float  # the usual one
    detail: float  # the root mean square of the slopes
    features: dict[str, float]


def analysis_of(stack: Stack, luma: Pixels) -> Analysis:
    """`luma` is that of the stack's mean."""
    weight, coarse = stack.usual_weight, np.ascontiguousarray(luma[::FINE, ::FINE])
    blurs = _blurs_of(luma, stack.noise / weight)
    blur = geometric_mean(blurs)
    halo = halo_in(luma, blur, stack.noise / weight)
    halo *= _HALO * min(halo / _SURE_HALO, 1)
    detail = float(np.square(slopes_of(coarse)).mean()) ** 0.5 + 0.1
    shown = noise_of(Luma(coarse / 255)).level
    errors = (
        FINE * (stack.noise / weight / max(1 - stack.likeness, 1 / weight)) ** 0.5,
        _SHARED * shown,
        min(_COMPRESSION * detail, _MOST_COMPRESSION) * (_MISALIGNMENT + stack.likeness),
        _ALIASING * detail * (1 - stack.novelty),
    )
    levels = {
        "blur": blur,
        "coarse blur": blurs[1] / blur,
        "spectral blur": blurs[-1] / blur,
        "detail": detail,
        "noise of the mean": shown + 0.2,
        "noise of a frame": stack.noise**0.5,
        "frames": weight,
        **_sharpest_in(luma),
    }
    features = {name: float(np.log(each)) for name, each in levels.items()}
    features |= {"likeness": stack.likeness, "novelty": stack.novelty, "halo": halo}
    return Analysis(blur, halo, float(np.linalg.norm(errors)), errors[0], weight, detail, features)


def blur_of(luma: Pixels, noise: float) -> float:
    return geometric_mean(_blurs_of(luma, noise))


def _blurs_of(luma: Pixels, noise: float) -> list[float]:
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
    return [max(each, _LEAST_BLUR) for each in estimates]


def _analysed(luma: Pixels) -> float:
    analysis = Sharpener("auto:strength=0")
    analysis(luma / 255)
    return analysis.measured.blur if analysis.measured else 0


def _sharpest_in(luma: Pixels) -> dict[str, float]:
    """How steep and how rare the strongest detail is: a subject may be sharper than the rest."""

    def strongest(plane: Pixels) -> float:
        return float(np.square(np.square(plane)).mean() ** 0.25) + 1e-3

    steep = [strongest(cv2.magnitude(*slopes_of(smooth(luma, each)))) for each in (0.7, 1.6, 3.2)]
    softer = smooth(luma, 1)
    band = softer - smooth(luma, 2)
    return {
        "finest band": strongest(luma - softer) / strongest(band),
        "fine edges": steep[0] / steep[1],
        "coarse edges": steep[1] / steep[2],
        "kurtosis": strongest(band) / (float(band.std()) + 1e-3),
    }

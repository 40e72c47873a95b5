"""Decides what the deconvolution reckons with, and how far its result is trusted.

A soft scene passes for a blurred one, and a coarse encoder's errors for detail. So the measurements
are corrected by a linear model of the analysis's features, which `tools/fit_fusion.py` fits.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np
from scipy import special

from acutance._pixels import Pixels
from acutance.fusion._analysis import Analysis
from acutance.fusion._halo import HALO_WIDTH
from acutance.fusion._model import BIASES, FEATURES
from acutance.psf._internal import Kernel

MOST_UNUSUAL = 2.5  # deviations, beyond which a feature changes nothing more

# These were chosen by eye, on the moon, a planet and print through hot air.
_CORE, _SKIRT, _IN_SKIRT = 0.55, 2.0, 0.52
_LEAST_NOISE = 0.5
_NARROW = 1.6  # for a narrower core, the prior would flatten a planet's faint belts


class Camera(NamedTuple):
    sigma: float  # in the template's pixels
    halo: float  # the amount of an unsharp mask; or if negative, the share of a wide skirt
    noise: float
    weight: float
    halo_width: float = HALO_WIDTH

    @property
    def kernel(self) -> Kernel:
        wider = math.hypot(self.sigma, self.halo_width) if self.halo else self.sigma
        own, mask = (
            cv2.getGaussianKernel(2 * int(3 * wider) + 3, each) for each in (self.sigma, wider)
        )
        return np.asarray((1 + self.halo) * own * own.T - self.halo * mask * mask.T)


class Blend(NamedTuple):
    """Three ways from the mean to the still, whose errors differ."""

    enlarged: float  # the share of Auto, which is given the mean at the frames' size
    solved: float  # of the rest: the deconvolution's, against the plain mean


def through_air(analysis: Analysis) -> tuple[Camera, Blend]:
    """Its blur has a sharp core and a wide skirt, and a Gaussian of the same width would ring."""
    core, skirt = _CORE * analysis.blur, _SKIRT * analysis.blur
    noise = math.hypot(analysis.random_noise, _LEAST_NOISE) * min(core / _NARROW, 1) ** 2
    return Camera(core, -_IN_SKIRT, noise, analysis.weight, skirt), Blend(0, 1)


def decided(analysis: Analysis) -> tuple[Camera, Blend]:
    outputs: Pixels = np.array(BIASES)
    for name, (mean, deviation, *weights) in FEATURES.items():
        unusual = np.clip((analysis.features[name] - mean) / deviation, -MOST_UNUSUAL, MOST_UNUSUAL)
        outputs += unusual * np.array(weights)
    sigma, noise = (np.exp(outputs[:2]) * (analysis.blur, analysis.noise)).tolist()
    camera = Camera(sigma, analysis.halo, noise, analysis.weight)
    return camera, Blend(*special.expit(outputs[2:]).tolist())

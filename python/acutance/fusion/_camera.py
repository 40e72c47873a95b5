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


class Camera(NamedTuple):
    sigma: float  # in the template's pixels
    halo: float
    noise: float
    weight: float

    @property
    def kernel(self) -> Kernel:
        wider = math.hypot(self.sigma, HALO_WIDTH) if self.halo else self.sigma
        own, mask = (
            cv2.getGaussianKernel(2 * int(3 * wider) + 3, each) for each in (self.sigma, wider)
        )
        return np.asarray((1 + self.halo) * own * own.T - self.halo * mask * mask.T)


class Blend(NamedTuple):
    frames: float  # the share of all the frames, against Auto's enlargement of the reference
    solved: float  # of the deconvolution, against their plain mean


def decided(analysis: Analysis) -> tuple[Camera, Blend]:
    outputs: Pixels = np.array(BIASES)
    for name, (mean, deviation, *weights) in FEATURES.items():
        unusual = np.clip((analysis.features[name] - mean) / deviation, -MOST_UNUSUAL, MOST_UNUSUAL)
        outputs += unusual * np.array(weights)
    sigma, noise = (np.exp(outputs[:2]) * (analysis.blur, analysis.noise)).tolist()
    camera = Camera(sigma, analysis.halo, noise, analysis.weight)
    return camera, Blend(*special.expit(outputs[2:]).tolist())

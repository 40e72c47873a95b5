"""The weighted sums of how the frames differ from a template, and what they tell of the frames."""

from statistics import median

import numpy as np

from acutance._cpu import plane_kernels
from acutance._pixels import Pixels
from acutance.fusion._planes import grid_of, luma_of, sampled, smooth
from acutance.fusion._rigid import mapped
from acutance.fusion._template import FINE, TO_FINE, Template
from acutance.fusion._weighing import LEAST_NOISE, Probes, Weighed, probe_grid

_LEAST_SHARE = 0.15  # of a frame that must fit, or the rest is taken to fit by chance
_SPREAD = 0.6  # of a sample into the cells that got none, in the template's pixels
_MOST_LIKENESS = 0.98
_HOLD = 0.15  # the weight with which a cell keeps its value


class Stack:
    """Its size does not depend on the number of frames, but for a few figures of each."""

    def __init__(self, template: Template, index: int, reference: Pixels, measured: Pixels) -> None:
        """The reference frame always counts, so that the still shows its moment."""
        self.template = template
        height, width, channels = template.planes.shape
        self._sums = np.zeros((height, width, 1 + channels), np.float32)
        places = mapped(grid_of(reference.shape), TO_FINE)
        residual = reference - sampled(template.planes, places)
        plane_kernels().splat(places, measured.astype(np.float32), residual, self._sums)
        self.own_weight = float(measured.mean())
        self.shares: dict[int, float] = {}  # of each other frame that was used
        self._noises: list[float] = []
        self._novelty = 0.0
        spots = mapped(probe_grid(template.luma.shape), np.linalg.inv(TO_FINE))
        error = sampled(luma_of(residual), spots)
        own = Probes(np.ones_like(error), error, np.zeros_like(spots))
        self._index, self._latest = index, {True: own, False: own}  # after it, and before it
        self._products = np.zeros(2)

    def add(self, index: int, frame: Weighed) -> bool:
        if not frame.share >= _LEAST_SHARE:
            return False
        plane_kernels().splat(frame.places, frame.weights, frame.residual, self._sums)
        self.shares[index] = frame.share
        self._noises.append(frame.noise)
        self._novelty += frame.novelty
        other, self._latest[index > self._index] = self._latest[index > self._index], frame.probes
        both, a, b = frame.probes.fit * other.fit, frame.probes.error, other.error
        self._products += (both * a * b).sum(), (both * (a * a + b * b)).sum() / 2
        return True

    @property
    def noise(self) -> float:
        """The variance by which a usual frame differs from the template."""
        return median(self._noises or [LEAST_NOISE])

    @property
    def novelty(self) -> float:
        """0 if the camera and the scene stood still, and 1 if samples lie all over."""
        return min(self._novelty / max(len(self.shares), 1), 1)

    @property
    def likeness(self) -> float:
        """The correlation of neighbours' errors. An encoder that copies blocks raises it."""
        return float(np.clip(self._products[0] / (self._products[1] + 1e-9), 0, _MOST_LIKENESS))

    @property
    def weights(self) -> Pixels:
        """At each of the template's pixels, where a whole frame gives 1."""
        return np.asarray(self._sums[..., 0] * FINE**2)

    @property
    def usual_weight(self) -> float:
        return float(self._sums[::3, ::3, 0].mean()) * FINE**2 + 1e-3

    def cells(self, where: tuple[slice, slice]) -> tuple[Pixels, Pixels]:
        """The mean of the samples in each, which are moved there along the template; and their
        weight."""
        sums = self._sums[where]
        weights = sums[..., :1]
        means = self.template.planes[where] + sums[..., 1:] / (weights + 0.01)
        return means, weights[..., 0] * FINE**2

    def mean(self) -> Pixels:
        """The same, with no gaps between the samples."""
        mean = self.template.planes.copy()
        weights = smooth(self._sums[..., 0], _SPREAD) + _HOLD
        for channel in range(mean.shape[2]):
            mean[..., channel] += smooth(self._sums[..., 1 + channel], _SPREAD) / weights
        return mean

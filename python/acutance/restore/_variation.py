"""Total-variation deconvolution by ADMM, with the scene beyond the borders as an unknown.

In units of the noise it minimises

    sum over seen pixels of huber(k * x - y)  +  w * sum over pixels of (s1**p + s2**p) / p

`s1` and `s2` are the gradient's strength across and along the local structure: the roots of the
structure tensor's eigenvalues (Lefkimmiatis and others, 2015). Plain total variation is the case
of one pixel's tensor and p = 1; pooling and a lower p keep more texture, and make no staircases.

No kernel is exact, and around a bright light its error is many times the noise, which would ring
far and wide. So where much is left unexplained, the noise is taken to be that much larger, and
what is left is put back unrestored: it may be a part of the scene that was sharp all along.

Each iteration solves for the scene with transforms. The steps between, which go pixel by pixel, are
in cpp/planes/variation.h: the data's, and the penalty's proximal step, with its curvature frozen at
one gradient.
"""

import numpy as np
from scipy import ndimage

from acutance import _core
from acutance._cpu import plane_kernels
from acutance.psf._internal import Grid, Kernel, extent_of, roughness, transfer
from acutance.restore._analysis import Analysis
from acutance.restore._planes import Mask, Planes
from acutance.restore._ringing import even_out_colours, remove_ringing

ITERATIONS = 24

_WEIGHT = 0.075
_POWER = 0.7
_FLAT = 0.5  # a gradient this small is smoothed as by a quadratic
_OUTLIER = 3.0
_CHROMA = 10  # how much more firmly colour differences are smoothed than brightness
_DATA_PENALTY = 0.1
_GRADIENT_PENALTY = 0.01
_RELAXATION = 1.7
_SETTLING = 4  # iterations in which every residual is still large, and none an outlier
_REVIEWS = 3, 7, 13  # the iterations that look at what is left unexplained
_TOLERATED = 2.5  # times the usual residual's power
_LEAST_USUAL = 0.2  # of the noise's power
_MOST_DOUBT = 100


class Variation:
    """The state of one solution. `solve` and `fit` take turns."""

    def __init__(self, seen: Planes, grid: Grid, weight: float) -> None:
        """`seen` fills the grid, and is in units of its noise."""
        gain = _DATA_PENALTY * abs(grid.transfer) ** 2
        gain += _GRADIENT_PENALTY * roughness(grid.down, grid.across)
        from_data = _DATA_PENALTY * grid.transfer.conj() / gain
        self._grid, self._filters = grid, (from_data, _GRADIENT_PENALTY / gain, grid.transfer)
        self._steps = _core.Variation(plane_kernels(), seen, _RELAXATION)
        self._penalty = weight / _GRADIENT_PENALTY, _POWER / 2 - 1, _FLAT**2, _CHROMA
        # Before `solve`, what the scene should be near: once blurred, and in its gradient.
        self.blurred, self._pull = seen.copy(), np.zeros_like(seen)
        self.scene = np.empty_like(seen)
        self._fits = 0

    @staticmethod
    def trust_for(variances: Planes) -> Planes:
        """Of each pixel, over that of the noise."""
        return np.asarray(1 / (1 + _DATA_PENALTY * variances))

    def solve(self) -> None:
        grid = self._grid
        for c in range(len(self.scene)):  # one at a time, which stays in the cache
            waves = grid.forward(self.blurred[c]), grid.forward(self._pull[c])
            self._steps.solve(*(each.view(np.float32) for each in (*waves, *self._filters)))
            self.blurred[c], self.scene[c] = map(grid.back, waves)

    def fit(self, trust: Planes, clipped: Mask | None, outlier: float = np.inf) -> None:
        """A residual pulls no harder than one of `outlier` deviations."""
        self._steps.fit_data(self.blurred, trust, clipped, outlier / _DATA_PENALTY)
        if self._fits % 2 == 0:
            self._steps.find_shrinkage(self.scene, *self._penalty)
        self._steps.fit_slopes(self.scene, self._pull)
        self._fits += 1


def total_variation(
    planes: Planes, grid: Grid, found: Analysis, clipped: Mask | None, iterations: int
) -> Planes:
    """The scene on the whole grid. A clipped sample only says that the light was no less."""
    noise = found.noise
    seen = grid.faded(planes / np.float32(noise))
    solution = Variation(seen, grid, _weight_for(grid.kernel, found))
    doubt = np.ones(planes.shape[1:], np.float32)
    trust = solution.trust_for(doubt)
    for done in range(iterations):
        solution.solve()
        if done in _REVIEWS:
            doubt = _doubt(solution.blurred[grid.frame] - seen[grid.frame], clipped)
            trust = solution.trust_for(doubt)
        solution.fit(trust, clipped, _OUTLIER if done >= _SETTLING else np.inf)
    scene = solution.scene
    unexplained = seen[grid.frame] - grid.blurred(scene)[grid.frame]
    if clipped is not None:
        unexplained[clipped] = 0
    scene[grid.frame] += (1 - doubt**-0.5) * unexplained
    scene *= np.float32(noise)
    misfit = (np.square(unexplained).mean(axis=0) - 1) * np.float32(noise**2)
    remove_ringing(scene, grid, misfit)
    if clipped is not None and len(scene) > 1:
        even_out_colours(scene[grid.frame], planes, clipped, extent_of(grid.kernel))
    return scene


def _doubt(residual: Planes, clipped: Mask | None) -> Planes:
    """The variance to reckon with at each pixel, over that of the noise."""
    if clipped is not None:
        np.minimum(residual, 0, out=residual, where=clipped)
    power = ndimage.uniform_filter(ndimage.uniform_filter((residual**2).mean(axis=0), 7), 7)
    excess = power / (_TOLERATED * max(np.median(power[::4, ::4]), _LEAST_USUAL))
    return np.asarray(np.minimum(np.maximum(excess, 1) ** 1.5, _MOST_DOUBT))


def _weight_for(kernel: Kernel, found: Analysis) -> float:
    """The more fine detail a kernel passes, the more fine noise the scene could take up."""
    each_way = np.fft.fftfreq(64)
    is_fine = np.hypot(each_way[:, None], each_way) > 0.15
    passed = np.mean(abs(transfer(kernel, each_way, each_way))[is_fine] ** 2)
    by_kernel = np.clip((passed / 0.015) ** 0.2, 0.55, 1.15)
    by_noise = np.clip(12 * found.noise / found.detail, 1, 6) ** min(15 * passed, 0.4)
    return float(_WEIGHT * by_kernel * by_noise)

"""Total-variation deconvolution by ADMM, with the scene beyond the borders as an unknown.

In units of the noise it minimises

    sum over seen pixels of huber(k * x - y)  +  w * sum over pixels of (s1**p + s2**p) / p

`s1` and `s2` are the gradient's strength across and along the local structure: the roots of the
structure tensor's eigenvalues (Lefkimmiatis and others, 2015). Plain total variation is the case
of one pixel's tensor and p = 1; pooling and a lower p keep more texture, and make no staircases.

No kernel is exact, and around a bright light its error is many times the noise, which would ring
far and wide. So where much is left unexplained, the noise is taken to be that much larger, and
what is left is put back unrestored: it may be a part of the scene that was sharp all along.
"""

import numpy as np
from scipy import ndimage

from acutance.psf._internal import Grid, Kernel, gradient, gradient_transposed, roughness, transfer
from acutance.restore._planes import Mask, Planes
from acutance.restore._survey import Survey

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


def total_variation(
    planes: Planes, grid: Grid, found: Survey, clipped: Mask | None, iterations: int
) -> Planes:
    """The scene on the whole grid. A clipped sample only says that the light was no less."""
    noise, weight = found.noise, _weight_for(grid.kernel, found)
    seen = grid.faded(planes / np.float32(noise))
    gain = _DATA_PENALTY * abs(grid.transfer) ** 2
    gain += _GRADIENT_PENALTY * roughness(grid.down, grid.across)
    from_data, from_gradient = _DATA_PENALTY * grid.transfer.conj() / gain, _GRADIENT_PENALTY / gain

    # Each split variable is kept as its sum with its scaled dual, and that dual.
    blur, blur_dual = seen.copy(), np.zeros_like(seen)
    slope = np.zeros((2, *seen.shape), np.float32)
    slope_dual = np.zeros_like(slope)
    doubt: Planes | float = 1
    for done in range(iterations):
        waves = grid.forward(blur - 2 * blur_dual)
        waves *= from_data
        waves += from_gradient * grid.forward(gradient_transposed(slope - 2 * slope_dual))
        blurred = grid.back(waves * grid.transfer)
        scene = grid.back(waves)

        if done in _REVIEWS:
            doubt = _doubt(blurred[grid.frame] - seen[grid.frame], clipped)
        _relax(blur, blurred, blur_dual)
        residual = np.subtract(blur[grid.frame], seen[grid.frame], out=blur_dual[grid.frame])
        residual /= 1 + _DATA_PENALTY * doubt
        if done >= _SETTLING:
            residual.clip(-_OUTLIER / _DATA_PENALTY, _OUTLIER / _DATA_PENALTY, out=residual)
        if clipped is not None:
            np.minimum(residual, 0, out=residual, where=clipped)

        steps = gradient(scene)
        if done % 2 == 0:
            shrinkage = _Shrinkage(steps, weight)
        _relax(slope, steps, slope_dual)
        shrinkage.taken_from(slope, out=slope_dual)
    if np.max(doubt) > 1:
        unexplained = seen[grid.frame] - grid.blurred(scene)[grid.frame]
        if clipped is not None:
            unexplained[clipped] = 0
        scene[grid.frame] += (1 - doubt**-0.5) * unexplained
    scene *= np.float32(noise)
    return scene


def _doubt(residual: Planes, clipped: Mask | None) -> Planes:
    """The variance to reckon with at each pixel, over that of the noise."""
    if clipped is not None:
        np.minimum(residual, 0, out=residual, where=clipped)
    power = ndimage.uniform_filter(ndimage.uniform_filter((residual**2).mean(axis=0), 7), 7)
    excess = power / (_TOLERATED * max(np.median(power[::4, ::4]), _LEAST_USUAL))
    return np.asarray(np.minimum(np.maximum(excess, 1) ** 1.5, _MOST_DOUBT))


def _weight_for(kernel: Kernel, found: Survey) -> float:
    """The more fine detail a kernel passes, the more fine noise the scene could take up."""
    each_way = np.fft.fftfreq(64)
    is_fine = np.hypot(each_way[:, None], each_way) > 0.15
    passed = np.mean(abs(transfer(kernel, each_way, each_way))[is_fine] ** 2)
    by_kernel = np.clip((passed / 0.015) ** 0.2, 0.55, 1.15)
    by_noise = np.clip(12 * found.noise / found.detail, 1, 6) ** min(15 * passed, 0.4)
    return float(_WEIGHT * by_kernel * by_noise)


class _Shrinkage:
    """The penalty's proximal step, with its curvature frozen at one gradient."""

    def __init__(self, steps: Planes, weight: float) -> None:
        down, across = steps
        tensor = np.array([(a * b).mean(axis=0) for a, b in ((down,) * 2, (across,) * 2, steps)])
        yy, xx, xy = _pooled(_pooled(tensor))
        mean, skew = (yy + xx) / 2, (yy - xx) / 2
        spread = np.sqrt(skew * skew + xy * xy) + np.float32(1e-6)
        strengths = np.array([mean + spread, np.maximum(mean - spread, 0)]) + np.float32(_FLAT**2)
        stiffness = weight / _GRADIENT_PENALTY * np.exp(np.log(strengths) * (_POWER / 2 - 1))

        def matrix(stiffness: Planes) -> tuple[Planes, Planes, Planes]:
            steep, level = stiffness / (1 + stiffness)
            even, odd = (steep + level) / 2, (steep - level) / (2 * spread)
            return even + odd * skew, even - odd * skew, odd * xy

        self._for_brightness = matrix(stiffness)
        self._for_colour = matrix(_CHROMA * stiffness) if len(down) > 1 else None

    def taken_from(self, slope: Planes, out: Planes) -> None:
        yy, xx, xy = self._for_colour or self._for_brightness
        np.multiply(yy, slope[0], out=out[0])
        out[0] += xy * slope[1]
        np.multiply(xx, slope[1], out=out[1])
        out[1] += xy * slope[0]
        if self._for_colour:
            down, across = slope.mean(axis=1)
            yy, xx, xy = map(np.subtract, self._for_brightness, self._for_colour)
            out[0] += yy * down + xy * across
            out[1] += xx * across + xy * down


def _relax(total: Planes, target: Planes, dual: Planes) -> None:
    """Moves `total` past `target + dual`. It overwrites `target`."""
    target += dual
    target -= total
    target *= _RELAXATION
    total += target


def _pooled(values: Planes) -> Planes:
    """A 3x3 binomial mean, in place."""
    for axis in (1, 2):
        values += np.roll(values, 1, axis)
        values += np.roll(values, -1, axis)
    values /= 16
    return values

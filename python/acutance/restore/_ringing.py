"""Takes out the ripples that a slightly wrong kernel leaves beside strong edges.

A sketch of the scene with few edges has no room for ripples (Pan and others, 2014). So they are in
the difference between it and the result, at the coarse frequencies that the kernel hardly passes.
Texture is in that difference too. It stays where it is dense, or where no edge could have made it.
"""

import numpy as np
from scipy import ndimage

from acutance.psf._internal import Grid, extent_of, gradient, roughness, sketch_of
from acutance.restore._planes import OVERSHOOT, WHITE, Mask, Planes

_PRICE = 0.0014  # of an edge, where the picture's contrast is 1
_WEAK = 0.5  # of a frequency's power, below which the kernel's error matters
_FINEST = 1.0  # the sigma below which detail is left alone
# How strong ripples may be, beside the edges' slopes and beside what is left unexplained.
_BY_EDGES, _BY_MISFIT = 1.0, 12.0
_REACH = 2  # times the kernel's extent
_NEAR = 9
_MASKING = 0.5  # among fine detail, ripples do not show
_SPECKS = 5


def remove_ringing(scene: Planes, grid: Grid, misfit: Planes) -> None:
    """In place, on the whole grid. `misfit` is the residual's power beyond the noise's."""
    passed, rough = abs(grid.transfer) ** 2, roughness(grid.down, grid.across)
    suspect = _WEAK / (passed + _WEAK) * (1 - passed) * np.exp(-0.5 * _FINEST**2 * rough)
    ripples, edges = np.empty_like(scene), np.zeros(grid.shape, np.float32)
    ends = np.quantile(scene[grid.frame][:, ::3, ::3].mean(axis=0), (0.005, 0.995))
    contrast = float(np.clip(np.ptp(ends), 1, WHITE))
    for plane, own in zip(scene, ripples, strict=True):
        waves = grid.forward(plane)
        sketch = contrast * sketch_of(grid, passed, passed * waves / contrast, _PRICE)
        own[:] = grid.back((waves - sketch) * suspect)
        edges += np.square(gradient(grid.back(sketch))).sum(axis=0) / len(scene)
    reach = _REACH * extent_of(grid.kernel)
    possible = _BY_EDGES**2 * _around(edges, reach)
    possible[grid.frame] += _BY_MISFIT**2 * _around(misfit, reach)
    # By its logarithm, which one edge nearby does not rule.
    detail = np.square(gradient(scene.mean(axis=0))).sum(axis=0)
    texture = np.expm1(_around(np.log1p(detail), _NEAR)) * (WHITE / contrast)
    rest = (
        _around(np.square(ripples).mean(axis=0), _NEAR)
        + _around(edges, 2)
        + _MASKING * np.square(texture)
    )
    scene -= ripples * (possible / (possible + rest + 1e-6))


def even_out_colours(scene: Planes, seen: Planes, clipped: Mask, extent: int) -> None:
    """In place. Around a light, a clipped channel is solved unlike the others, which makes specks.

    So there the hue is the picture's own, and only the brightness is restored. White paper is
    clipped too, but its ink must get its colour back.
    """
    lights = ndimage.maximum_filter(scene.max(axis=0) > OVERSHOOT, extent) & clipped.any(axis=0)
    share = _around(ndimage.maximum_filter(lights, _SPECKS).astype(np.float32), _SPECKS)
    hue = ndimage.uniform_filter(seen.clip(0), (1, _SPECKS, _SPECKS)) + 1
    hue /= hue.mean(axis=0)
    scene += share * (hue * scene.clip(0, WHITE).mean(axis=0) - scene.clip(0, WHITE))


def _around(plane: Planes, side: int) -> Planes:
    return np.asarray(ndimage.uniform_filter(ndimage.uniform_filter(plane, side), side).clip(0))

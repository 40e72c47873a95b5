"""Lights that were brighter than white, whose clipped blur no kernel explains."""

import numpy as np
from scipy import ndimage

from acutance.psf._internal import Grid, Kernel
from acutance.restore._analysis import Analysis
from acutance.restore._planes import OVERSHOOT, WHITE, Mask, Planes
from acutance.restore._tiles import tiles_of
from acutance.restore._variation import ITERATIONS, total_variation

_RIPPLE = 6  # how far below white compression leaves a clipped sample
_PATCH = 288


def clipped_in(planes: Planes) -> Mask | None:
    if planes.max() < WHITE - 0.5:
        return None
    near_white = ndimage.maximum_filter(planes >= WHITE - 0.5, (1, 5, 5))
    return np.asarray(near_white & (planes >= WHITE - _RIPPLE))


def dim_lights(planes: Planes, restored: Planes, kernel: Kernel, found: Analysis) -> bool:
    """Makes the picture, in place, as it would be had no light been brighter than white.

    A linear filter cannot pass over clipped samples, but its result, `restored`, shows where they
    matter. Only there does total variation work out the scene. True if there was such a place.
    """
    if restored.max() <= OVERSHOOT:
        return False
    lights = ((restored > OVERSHOOT) & (planes >= WHITE - 0.5)).any(axis=0)
    if not lights.any():
        return False
    near = ndimage.maximum_filter(lights, [2 * side + 1 for side in kernel.shape])
    original = planes.copy()
    for rows, columns in tiles_of(lights.shape, kernel.shape, _PATCH, 1):
        if not (wanted := near[rows.kept, columns.kept]).any():
            continue
        patch = original[:, rows.read, columns.read]
        grid, clipped = Grid(patch.shape, kernel, 1), clipped_in(patch)
        if clipped is None:
            continue
        scene = total_variation(patch, grid, found, clipped, ITERATIONS)
        grain = np.where(clipped, 0, patch - grid.blurred(scene)[grid.frame])
        dimmed = grid.blurred(np.minimum(scene, WHITE))[grid.frame]
        dimmed += grain.clip(-3 * found.noise, 3 * found.noise)
        kept = dimmed[:, rows.kept_of_read, columns.kept_of_read]
        np.copyto(planes[:, rows.kept, columns.kept], kept, where=wanted)
    return True

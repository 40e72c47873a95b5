"""Richardson-Lucy deconvolution, with the scene beyond the borders as an unknown."""

import numpy as np

from acutance.psf._internal import Grid, Kernel
from acutance.restore._analysis import Analysis
from acutance.restore._completion import Completion
from acutance.restore._planes import Mask, Planes

_LEAST_SEEN = 0.5  # a point that lights little of the frame moves slowly, or it would run away


def usual_iterations(found: Analysis, kernel: Kernel) -> int:
    """Stopping early is this method's only defence against noise."""
    passed = float(np.square(kernel).sum())  # the share of white noise that gets through a step
    return int(np.clip(0.32 * (found.detail / found.noise) ** 1.25 / passed**0.5, 1, 100))


def richardson_lucy(
    planes: Planes, grid: Grid, found: Analysis, clipped: Mask | None, iterations: int
) -> Planes:
    noise = found.noise
    # The method needs positive light; the lift also calms it in the blacks, which are noisiest.
    lift = np.float32(10 * noise) - min(planes.min(), np.float32(0))
    seen = planes + lift
    backward = grid.transfer.conj()
    # The first step, from an even scene. It smooths, which is why few steps amplify no noise.
    scene = grid.back(grid.forward(Completion(grid, found.balance)(seen)) * backward)
    np.maximum(scene, np.float32(noise), out=scene)
    surplus = np.zeros_like(scene)
    surplus[grid.frame] = 1
    weight = 1 / np.maximum(grid.back(grid.forward(surplus[:1]) * backward), _LEAST_SEEN)
    for _ in range(iterations - 1):
        blurred = np.maximum(grid.blurred(scene)[grid.frame], np.float32(noise))
        inside = np.subtract(seen / blurred, 1, out=surplus[grid.frame])
        if clipped is not None:
            np.maximum(inside, 0, out=inside, where=clipped)
        scene *= np.clip(1 + weight * grid.back(grid.forward(surplus) * backward), 0.01, 100)
    scene -= lift
    return scene

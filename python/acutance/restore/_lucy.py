"""Richardson-Lucy deconvolution, with the scene beyond the borders as an unknown."""

import numpy as np

from acutance.restore._completion import completed
from acutance.restore._grid import Grid
from acutance.restore._levels import Mask, Planes
from acutance.restore._survey import Survey

_LEAST_SEEN = 0.5  # a point that lights little of the frame moves slowly, or it would run away


def usual_iterations(found: Survey) -> int:
    """Stopping early is this method's only defence against noise."""
    return int(np.clip(3 * found.detail / found.noise, 3, 100))


def richardson_lucy(
    planes: Planes, grid: Grid, found: Survey, clipped: Mask | None, iterations: int
) -> Planes:
    noise = found.noise
    # The method needs positive light; the lift also calms it in the blacks, which are noisiest.
    lift = np.float32(10 * noise) - min(planes.min(), np.float32(0))
    seen = planes + lift
    scene = np.maximum(completed(seen, grid, found.balance), np.float32(noise))
    surplus = np.zeros_like(scene)
    backward = grid.transfer.conj()
    surplus[grid.frame] = 1
    reach = 1 / np.maximum(grid.back(grid.forward(surplus[:1]) * backward), _LEAST_SEEN)
    for _ in range(iterations):
        blurred = np.maximum(grid.blurred(scene)[grid.frame], np.float32(noise))
        inside = np.subtract(seen / blurred, 1, out=surplus[grid.frame])
        if clipped is not None:
            np.maximum(inside, 0, out=inside, where=clipped)
        scene *= np.clip(1 + reach * grid.back(grid.forward(surplus) * backward), 0.01, 100)
    scene -= lift
    return scene

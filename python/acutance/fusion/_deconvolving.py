"""Undoes the camera's blur in a stack, by total variation with a weight for each cell."""

from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._camera import Camera
from acutance.fusion._stack import Stack
from acutance.fusion._stacking import Progress
from acutance.psf._internal import Grid
from acutance.restore._internal import Tile, Variation, fade_into, tiles_of

_ITERATIONS = 20
_TILES_AT_ONCE = 4
_TILE, _TILE_MARGIN = 384, 1  # its side, and the kernels' widths around it
# The prior's weight at a sigma of 1, and how it falls as the blur leaves less noise to take up.
_WEIGHT, _FALL = 0.85, 2.8
# Between a display's 2.2 and none: a camera blurs light, but its own processing works on codes.
_GAMMA = 1.8
_TOE = 10.0  # codes
_RIDGE, _GROWTH = 2.0, 1.5  # the most half width of one, in sigmas; and its growth, in heights


def deconvolved(
    stack: Stack,
    mean: Pixels,
    camera: Camera,
    progress: Progress,
    *,
    in_light: bool,
    apart: bool,
    threads: int,
) -> Pixels:
    result = np.zeros_like(stack.template.planes)

    def solved(tile: Tile) -> Pixels:
        rows, columns = tile
        cells, weights = stack.cells((rows.read, columns.read))
        variances = camera.weight / (weights + 1e-3)
        groups = np.dsplit(cells, cells.shape[2] if apart else 1)
        scene = np.dstack([_solved(each, variances, camera, in_light=in_light) for each in groups])
        scene = _clamped(
            scene,
            mean[rows.read, columns.read],
            camera.halo_width if camera.halo < 0 else camera.sigma,
        )
        return scene[rows.kept_of_read, columns.kept_of_read]

    tiles = tiles_of(result.shape, camera.kernel.shape, _TILE, _TILE_MARGIN)
    pool = ThreadPoolExecutor(min(threads, _TILES_AT_ONCE), "acutance-fuse")
    try:
        for done, (tile, scene) in enumerate(zip(tiles, pool.map(solved, tiles), strict=True), 1):
            place = result[tile[0].kept, tile[1].kept]
            fade_into(scene, place, tile)
            place[:] = scene
            progress(done, len(tiles))
    finally:
        pool.shutdown(cancel_futures=True)
    return result


def _solved(cells: Pixels, variances: Pixels, camera: Camera, *, in_light: bool) -> Pixels:
    noise, planes = np.float32(camera.noise), np.moveaxis(cells, 2, 0)
    grid = Grid(planes.shape, camera.kernel, 1)
    solution = Variation(
        grid.faded(np.asarray(planes / noise, np.float32)), grid, _WEIGHT / camera.sigma**_FALL
    )
    trust = solution.trust_for(variances)
    clipped = np.ascontiguousarray(abs(planes - 255) < 1)
    bias: Pixels = np.zeros(1, np.float32)
    for done in range(_ITERATIONS):
        solution.solve()
        if in_light and done % 3 == 2:
            bias = np.array([_gamma_bias(each, camera.sigma) for each in solution.scene * noise])
            bias /= noise
        solution.blurred += bias
        solution.fit(trust, clipped)
        solution.blurred -= bias
    return np.moveaxis(solution.scene[grid.frame] * noise, 0, 2)


def _gamma_bias(scene: Pixels, sigma: float) -> Pixels:
    """How much lighter a blur of the light is than one of the codes. That thins dark strokes."""
    codes = scene.clip(0, 300) + _TOE
    of_light = cv2.pow(cv2.GaussianBlur(cv2.pow(codes, _GAMMA), (0, 0), sigma), 1 / _GAMMA)
    return np.asarray(of_light - cv2.GaussianBlur(codes, (0, 0), sigma))


def _clamped(scene: Pixels, mean: Pixels, sigma: float) -> Pixels:
    """To the mean's range nearby, so that no edge gets a halo. Ridges and valleys may grow."""
    wide, near = (np.ones((2 * round(each * sigma) + 1,) * 2, np.uint8) for each in (_RIDGE, 1))
    ridges, valleys = (
        cv2.morphologyEx(mean, each, wide) for each in (cv2.MORPH_TOPHAT, cv2.MORPH_BLACKHAT)
    )
    mean = mean.reshape(ridges.shape)
    most = np.maximum(cv2.dilate(mean + _GROWTH * ridges, near), cv2.dilate(mean, wide))
    least = np.minimum(cv2.erode(mean - _GROWTH * valleys, near), cv2.erode(mean, wide))
    return np.clip(scene, least.reshape(scene.shape), most.reshape(scene.shape))

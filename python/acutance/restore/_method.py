"""Restores one tile, with settings that are fixed for the whole picture."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np

from acutance.psf._internal import Grid, Kernel, Waves
from acutance.restore import _lucy, _variation
from acutance.restore._analysis import Analysis
from acutance.restore._completion import Completion
from acutance.restore._highlights import clipped_in, dim_lights
from acutance.restore._inverse import Capped, capped_for, wiener
from acutance.restore._planes import Planes
from acutance.restore._settings import Settings
from acutance.restore._specks import without_specks
from acutance.restore._tones import without_tones

_CALMEST = 0.5  # the strength below which the result fades into the input
_SHAPES = 3


class Method:
    def __init__(self, settings: Settings, kernel: Kernel, found: Analysis, *, clips: bool) -> None:
        self._kernel, self.found, self._clips = kernel, found, clips
        self.is_linear = settings.method in ("wiener", "capped")
        noise = found.noise
        if self.is_linear and settings.noise is None:  # the borders' errors grow with the kernel
            noise = max(noise, found.detail * min(0.001 * max(kernel.shape), 0.06))
        self._assumed = found._replace(noise=noise / max(settings.strength, _CALMEST))
        self._capped = cache(partial(capped_for, settings, kernel))
        # Tiles and frames of one shape share these.
        self._grid_for = lru_cache(_SHAPES)(
            partial(Grid, kernel=kernel, roomy=settings.method != "tv")
        )
        self._filter_for = lru_cache(2 * _SHAPES)(partial(_planned, settings.method, self._capped))
        chosen = replace(settings, noise=found.noise)
        if settings.method == "capped":
            chosen = replace(chosen, **self._capped(self._assumed.balance)._asdict())
        elif settings.iterations is None and not self.is_linear:
            for_lucy = _lucy.usual_iterations(self._assumed, kernel)
            is_lucy = settings.method == "lucy"
            chosen = replace(chosen, iterations=for_lucy if is_lucy else _variation.ITERATIONS)
        self.settings = chosen  # with nothing left open

    def __call__(self, planes: Planes, workers: int) -> Planes:
        """It overwrites `planes`."""
        settings, assumed = self.settings, self._assumed
        if settings.sparkle:
            without_specks(planes, self._kernel, self.found.noise)
            without_tones(planes, self.found.tones)
        grid = self._grid_for(planes.shape[1:], workers=workers)
        if settings.iterations is not None:
            clipped = clipped_in(planes) if self._clips else None
            solve = _variation.total_variation if settings.method == "tv" else _lucy.richardson_lucy
            scene = solve(planes, grid, assumed, clipped, settings.iterations)[grid.frame]
        else:
            scene = self._filtered(planes, grid)
            if self._clips and dim_lights(planes, scene, self._kernel, assumed):
                scene = self._filtered(planes, grid)
        if settings.strength < _CALMEST:
            return planes + np.float32(settings.strength / _CALMEST) * (scene - planes)
        return scene

    def _filtered(self, planes: Planes, grid: Grid) -> Planes:
        if len(planes) == 1:
            return self._linear(planes, grid, self._assumed.balance)
        brightness = planes.mean(axis=0, keepdims=True)
        colour = self._linear(
            planes[:2] - brightness, grid, self.found.chroma * self._assumed.balance
        )
        scene = np.concatenate([colour, -colour.sum(axis=0, keepdims=True)])
        scene += self._linear(brightness, grid, self._assumed.balance)
        return scene

    def _linear(self, planes: Planes, grid: Grid, balance: float) -> Planes:
        completion, response = self._filter_for(grid, balance)
        waves = grid.forward(completion(planes))
        waves *= response
        return grid.back(waves)[grid.frame]


def _planned(
    method: str, capped: Callable[[float], Capped], grid: Grid, balance: float
) -> tuple[Completion, Waves]:
    if method == "wiener":
        return Completion(grid, balance), wiener(grid, balance)
    frequency = np.hypot(grid.down[:, None], grid.across)
    return Completion(grid, balance), capped(balance).response(grid.transfer, frequency)

"""Runs what the core cannot run on the samples as they are: formulas, and linear light."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from acutance._geometry import Geometry, check_out, chroma_of, light_of, strips_of
from acutance._light import Levels, from_linear
from acutance._pixels import Pixels
from acutance.filters._base import Colour
from acutance.filters._chroma import scale_chroma
from acutance.filters._formula import Scratch

# Takes reals, from 0 for black to 1 for white, which it may overwrite, and gives the new ones.
OnReals = Callable[[Pixels], Pixels]

_ROOTS = 8191  # steps of the table from light's square root to 8-bit samples


class RealPass:
    def __init__(
        self,
        geometry: Geometry,
        levels: Levels,
        scratch: Scratch,
        on_light: OnReals,
        *,
        on_chroma: OnReals | None = None,
        colour: Colour = "kept",
    ) -> None:
        """YUV's chroma planes have a function, or else fare as `colour` says."""
        self._geometry, self._levels, self._scratch = geometry, levels, scratch
        self._on_light, self._on_chroma = on_light, on_chroma
        self._colour = colour

    def run(self, image: Pixels, out: Pixels) -> bool:
        check_out(out, image)
        if out is not image:
            np.copyto(out, image)
        plain = np.asarray(out)
        light, chroma = light_of(plain, self._geometry), chroma_of(plain, self._geometry)
        # Floats that are not finite spread as far as the stencil, and that is all.
        with np.errstate(all="ignore"), self._scratch.scope():
            before = None if self._colour == "kept" else self._scratch.copy(light)
            self._apply(self._on_light, light, self._levels)
            if before is not None:
                scale_chroma(chroma, self._colour, before, light, self._levels)
            elif self._on_chroma:
                for plane in chroma:
                    self._apply(self._on_chroma, plane, Levels.of(self._levels.peak))
        return True

    def _apply(self, function: OnReals, samples: Pixels, levels: Levels) -> None:
        with self._scratch.scope():
            reals = self._scratch.array(samples.shape, real_type(samples.dtype))
            for rows in strips_of(reals):
                _load(samples[rows], reals[rows], levels)
            reals = function(reals)
            for rows in strips_of(reals):
                _store(reals[rows], samples[rows], levels)


def real_type(sample: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.float64 if sample.itemsize == 8 else np.float32)


def _load(samples: Pixels, reals: Pixels, levels: Levels) -> None:
    if levels.is_linear and levels.peak > 1:
        _light_by_sample(levels).take(samples, mode="clip", out=reals)
    else:
        reals[:] = samples
        reals[:] = levels.to_light(reals)


def _store(reals: Pixels, samples: Pixels, levels: Levels) -> None:
    """It overwrites `reals`."""
    if levels.is_linear and (levels.peak, levels.black) == (255, 0):
        np.sqrt(reals.clip(0, 1, out=reals), out=reals)
        reals *= _ROOTS
        samples[:] = _sample_by_root().take(reals.astype(np.intp), mode="clip")
        return
    values = levels.to_samples(reals)
    if levels.peak > 1:
        np.rint(values.clip(0, levels.peak, out=values), out=values)
    samples[:] = values


@cache
def _light_by_sample(levels: Levels) -> Pixels:
    return levels.to_light(np.arange(levels.peak + 1.0)).astype(np.float32)


@cache
def _sample_by_root() -> Pixels:
    middles = (np.arange(_ROOTS + 1) + 0.5) / _ROOTS
    return np.asarray(np.rint(255 * from_linear(middles**2)), np.uint8)

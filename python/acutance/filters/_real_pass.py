"""Runs what the core cannot run on the samples as they are: formulas, and linear light."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from acutance._geometry import Geometry, check_out
from acutance._light import from_linear, to_linear
from acutance._pixels import Pixels
from acutance.filters._layouts import chroma_of, light_of

_ROOTS = 8191  # steps of the table from light's square root to 8-bit samples


class Scale(NamedTuple):
    """How samples stand for light. Reals run from 0 for black to 1 for white."""

    peak: int  # the largest sample; 1 for floats, which have no largest
    black: int
    white: int
    is_linear: bool

    def reals(self, samples: Pixels) -> Pixels:
        """A new, plain array."""
        if self.is_linear and samples.dtype.kind == "u":
            return _light_by_sample(self).take(samples, mode="clip")
        reals = samples.astype(real_type(samples.dtype), order="C")
        if self.white != 1:
            reals -= self.black
            reals /= self.white - self.black
        return to_linear(reals) if self.is_linear else reals

    def store(self, reals: Pixels, samples: Pixels) -> None:
        """It overwrites `reals`."""
        if self.is_linear and (self.peak, self.black) == (255, 0):
            roots = np.sqrt(reals.clip(0, 1, out=reals), out=reals)
            samples[:] = _sample_by_root().take(
                (roots * _ROOTS + 0.5).astype(np.int32), mode="clip"
            )
            return
        reals = from_linear(reals) if self.is_linear else reals
        if samples.dtype.kind == "u":
            reals *= self.white - self.black
            reals += self.black
            np.rint(reals.clip(0, self.peak, out=reals), out=reals)
        samples[:] = reals


class RealPass:
    def __init__(
        self,
        geometry: Geometry,
        scale: Scale,
        on_light: Callable[[Pixels], Pixels],
        on_chroma: Callable[[Pixels], Pixels] | None,
    ) -> None:
        """Each function takes reals, which it may overwrite, and gives the new ones."""
        self._geometry, self._scale = geometry, scale
        self._on_light, self._on_chroma = on_light, on_chroma

    def run(self, image: Pixels, out: Pixels) -> bool:
        check_out(out, image)
        if out is not image:
            np.copyto(out, image)
        plain = np.asarray(out)
        # Floats that are not finite spread as far as the stencil, and that is all.
        with np.errstate(all="ignore"):
            light = light_of(plain, self._geometry)
            self._scale.store(self._on_light(self._scale.reals(light)), light)
            if self._on_chroma:
                scale = Scale(self._scale.peak, 0, self._scale.peak, is_linear=False)
                for plane in chroma_of(plain, self._geometry):
                    scale.store(self._on_chroma(scale.reals(plane)), plane)
        return True


def real_type(sample: np.dtype[Any]) -> str:
    return "float64" if sample.itemsize == 8 else "float32"


@cache
def _light_by_sample(scale: Scale) -> Pixels:
    reals = (np.arange(scale.peak + 1) - scale.black) / (scale.white - scale.black)
    return to_linear(reals).astype(np.float32)


@cache
def _sample_by_root() -> Pixels:
    return np.asarray(np.rint(255 * from_linear(np.linspace(0, 1, _ROOTS + 1) ** 2)), np.uint8)

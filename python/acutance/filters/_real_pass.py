"""Runs what the core cannot run on the samples as they are: formulas, and linear light."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from acutance._geometry import Geometry, check_out
from acutance._light import from_linear, to_linear
from acutance._pixels import Pixels
from acutance.filters._chroma import colour_gain, scale_chroma
from acutance.filters._layouts import bands_of, chroma_of, light_of

_LARGEST_BLOCK = 31 << 20
_ROOTS = 8191  # steps of the table from light's square root to 8-bit samples


class Scale(NamedTuple):
    """How samples stand for light. Reals run from 0 for black to 1 for white."""

    peak: int  # the largest sample; 1 for floats, which have no largest
    black: int
    white: int
    is_linear: bool

    def reals(self, samples: Pixels) -> Pixels:
        """A new, plain array."""
        reals = np.empty(samples.shape, real_type(samples.dtype))
        for rows in bands_of(reals):
            band = reals[rows]
            if self.is_linear and self.peak > 1:
                _light_by_sample(self).take(samples[rows], mode="clip", out=band)
                continue
            band[:] = samples[rows]
            if self.black:
                band -= self.black
            band *= 1 / (self.white - self.black)
            if self.is_linear:
                band[:] = to_linear(band)
        return reals

    def store(self, reals: Pixels, samples: Pixels) -> None:
        """It overwrites `reals`."""
        for rows in bands_of(reals):
            band = reals[rows]
            if self.is_linear and (self.peak, self.black) == (255, 0):
                np.sqrt(band.clip(0, 1, out=band), out=band)
                band *= _ROOTS
                samples[rows] = _sample_by_root().take(band.astype(np.intp), mode="clip")
                continue
            band = from_linear(band) if self.is_linear else band
            if self.peak > 1:
                band *= self.white - self.black
                if self.black:
                    band += self.black
                np.rint(band.clip(0, self.peak, out=band), out=band)
            samples[rows] = band

    def follow(self, colour: str, before: Pixels, after: Pixels, chroma: Iterable[Pixels]) -> None:
        """Changes the chroma planes, in place, to go with what became of the luma."""
        encoded = self._replace(is_linear=False)
        gain = colour_gain(colour, encoded.reals(before), encoded.reals(after))
        for plane in chroma:
            scale_chroma(plane, gain, self.peak)


class RealPass:
    def __init__(
        self,
        geometry: Geometry,
        scale: Scale,
        on_light: Callable[[Pixels], Pixels],
        on_chroma: Callable[[Pixels], Pixels] | None,
        colour: str,
    ) -> None:
        """Each function takes reals, which it may overwrite, and gives the new ones.

        Without one for it, the chroma fares as `colour` says: see `Formula._colour`.
        """
        self._geometry, self._scale = geometry, scale
        self._on_light, self._on_chroma = on_light, on_chroma
        self._colour = colour
        # Once it has freed a block this large, glibc keeps twice as much for reuse. Otherwise it
        # returns each temporary plane to the system, and page faults take half of the time.
        np.empty(min(32 * geometry.width * geometry.height, _LARGEST_BLOCK), np.uint8)

    def run(self, image: Pixels, out: Pixels) -> bool:
        check_out(out, image)
        if out is not image:
            np.copyto(out, image)
        plain = np.asarray(out)
        # Floats that are not finite spread as far as the stencil, and that is all.
        with np.errstate(all="ignore"):
            light = light_of(plain, self._geometry)
            follows = self._colour != "kept" and not self._on_chroma
            before = light.copy() if follows else None
            self._scale.store(self._on_light(self._scale.reals(light)), light)
            if before is not None:
                self._scale.follow(self._colour, before, light, chroma_of(plain, self._geometry))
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
    middles = (np.arange(_ROOTS + 1) + 0.5) / _ROOTS
    return np.asarray(np.rint(255 * from_linear(middles**2)), np.uint8)

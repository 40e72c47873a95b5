"""Runs a formula on a picture: takes its samples to floats, and puts the result back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from acutance import _core
from acutance._cpu import plane_kernels
from acutance._geometry import Geometry, check_out, chroma_of, light_of, strips_of
from acutance._light import Levels
from acutance._pixels import Pixels
from acutance.filters._base import Colour
from acutance.filters._chroma import DARKEST, scale_chroma
from acutance.filters._formula import Plane, Scratch

# Changes a view of samples, in place.
Treatment = Callable[[Pixels], None]


class OnSamples:
    """A formula, for samples of one kind."""

    def __init__(
        self,
        formula: Callable[[Plane], Plane],
        sample: np.dtype[Any],
        bits: int,
        range: str,
        light: str,
        scratch: Scratch,
    ) -> None:
        self._formula, self._sample, self._scratch = formula, sample, scratch
        self._kernels = plane_kernels()
        self._converter = _core.Converter(
            self._kernels, sample.name, bits, range, light == "linear"
        )

    def plane(self, samples: Pixels) -> None:
        with self._scratch.scope():
            reals = self._reals(samples.shape)
            for rows in strips_of(reals):
                self._load(samples[rows], reals[rows])
            result = self._formula(reals)
            for rows in strips_of(reals):
                self._store(result[rows], samples[rows])

    def each_colour(self, samples: Pixels) -> None:
        for plane in np.moveaxis(samples, 2, 0):
            self.plane(plane)

    def luma(self, samples: Pixels, colour: Colour) -> None:
        """Colours are loaded twice, which is cheaper than keeping them as floats."""
        with self._scratch.scope():
            luma, strips = self._reals(samples.shape[:2]), list(strips_of(samples))
            strip = self._reals(samples[strips[0]].shape)
            for rows in strips:
                colours = strip[: rows.stop - rows.start]
                self._load(samples[rows], colours)
                self._kernels.luma(colours, luma[rows])
            result = self._formula(luma)
            for rows in strips:
                colours, after = strip[: rows.stop - rows.start], np.ascontiguousarray(result[rows])
                self._load(samples[rows], colours)
                self._kernels.relight(colours, luma[rows], after, colour, DARKEST)
                self._store(colours, samples[rows])

    def _reals(self, shape: tuple[int, ...]) -> Pixels:
        return self._scratch.array(shape, real_type(self._sample))

    def _load(self, samples: Pixels, reals: Pixels) -> None:
        self._converter.to_light(self._packed(samples), reals)

    def _store(self, reals: Pixels, samples: Pixels) -> None:
        packed = self._packed(samples)
        self._converter.to_samples(np.ascontiguousarray(reals), packed)
        if packed is not samples:
            samples[:] = packed

    def _packed(self, samples: Pixels) -> Pixels:
        is_packed = samples.flags.c_contiguous and samples.flags.aligned
        return (
            samples if is_packed and samples.dtype.isnative else samples.astype(self._sample, "C")
        )


@dataclass(frozen=True)
class RealPass:
    """YUV's chroma planes have a treatment, or else fare as `colour` says."""

    geometry: Geometry
    levels: Levels
    scratch: Scratch
    on_light: Treatment
    on_chroma: Treatment | None = None
    colour: Colour = "kept"

    def run(self, image: Pixels, out: Pixels) -> bool:
        check_out(out, image)
        if out is not image:
            np.copyto(out, image)
        plain = np.asarray(out)
        light, chroma = light_of(plain, self.geometry), chroma_of(plain, self.geometry)
        # Floats that are not finite spread as far as the stencil, and that is all.
        with np.errstate(all="ignore"), self.scratch.scope():
            before = None if self.colour == "kept" else self.scratch.copy(light)
            self.on_light(light)
            if before is not None:
                scale_chroma(chroma, self.colour, before, light, self.levels)
            elif self.on_chroma:
                for plane in chroma:
                    self.on_chroma(plane)
        return True


def real_type(sample: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.float64 if sample.itemsize == 8 else np.float32)

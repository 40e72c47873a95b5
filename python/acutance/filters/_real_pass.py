"""Runs a formula on a picture: takes its samples to floats, and puts the result back."""

from collections.abc import Callable, Iterator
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
        kernels, self._is_curved = plane_kernels(), light == "linear"
        self._converter = _core.Converter(kernels, sample.name, bits, range, self._is_curved)
        reals = _core.Converter(kernels, real_type(sample).name, bits, "full", False)
        self._colours = reals if self._is_curved else self._converter

    def plane(self, samples: Pixels) -> None:
        with self._scratch.scope():
            packed, reals = self._packed(samples), self._reals(samples.shape)
            self._converter.to_light(packed, reals)
            self._converter.to_samples(np.ascontiguousarray(self._formula(reals)), packed)
            _put_back(packed, samples)

    def each_colour(self, samples: Pixels) -> None:
        for plane in np.moveaxis(samples, 2, 0):
            self.plane(plane)

    def luma(self, samples: Pixels, colour: Colour) -> None:
        with self._scratch.scope():
            packed, luma = self._packed(samples), self._reals(samples.shape[:2])
            for rows, pixels in self._with_no_curve(packed):
                self._colours.luma(pixels, luma[rows])
            result = np.ascontiguousarray(self._formula(luma))
            for rows, pixels in self._with_no_curve(packed):
                self._colours.relight(pixels, luma[rows], result[rows], colour, DARKEST)
                if self._is_curved:
                    self._converter.to_samples(pixels, packed[rows])
            _put_back(packed, samples)

    def _with_no_curve(self, packed: Pixels) -> Iterator[tuple[slice, Pixels]]:
        """The curve is undone a strip at a time, which is cheaper than keeping all as floats."""
        if not self._is_curved:
            yield np.s_[:], packed
            return
        for rows in strips_of(packed):
            with self._scratch.scope():
                self._converter.to_light(packed[rows], light := self._reals(packed[rows].shape))
                yield rows, light

    def _reals(self, shape: tuple[int, ...]) -> Pixels:
        return self._scratch.array(shape, real_type(self._sample))

    def _packed(self, samples: Pixels) -> Pixels:
        if samples.flags.c_contiguous and samples.flags.aligned and samples.dtype.isnative:
            return samples
        packed = self._scratch.array(samples.shape, self._sample)
        _copy(samples, packed)
        return packed


def _put_back(packed: Pixels, samples: Pixels) -> None:
    if packed is not samples:
        _copy(packed, samples)


def _copy(source: Pixels, target: Pixels) -> None:
    """A channel at a time, since NumPy is slow along so short an axis."""
    for channel in range(source.shape[2] if source.ndim == 3 else 1):
        np.atleast_3d(target)[..., channel] = np.atleast_3d(source)[..., channel]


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

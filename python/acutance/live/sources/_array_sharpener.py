"""Sharpens frames that are arrays as a file's are: field by field, and within their range."""

from functools import partial
from typing import Unpack

import numpy as np

from acutance._geometry import fields_of, geometry_of, light_of
from acutance._holes import Treatment
from acutance._pixels import Pixels
from acutance._sizing import Size
from acutance.filters import Enlarger, Filter, Measured, Options, Sharpener
from acutance.media.ranges import SampleRange


class ArraySharpener:
    def __init__(
        self,
        filter: Filter,
        sample_range: SampleRange | None,
        larger: Size | None,
        *,
        interlaced: bool,
        **options: Unpack[Options],
    ) -> None:
        """Frames that are to become `larger` are not interlaced."""
        self._larger = larger
        self._filter, self._sample_range, self._options = filter, sample_range, options
        self._rows = fields_of(interlaced)
        self._sharpeners: list[Sharpener] = []
        self._treatments: list[Treatment] = []
        # The rows of a field are a picture of the same layout only if each has its own chroma.
        is_subsampled = interlaced and options.get("layout") in ("nv12", "i420")
        self._luma_only = options.pop("layout") if is_subsampled else None

    @property
    def filter(self) -> Filter:
        return self._filter

    @filter.setter
    def filter(self, filter: Filter) -> None:
        self._filter = filter
        for each in self._sharpeners:
            each.filter = filter

    @property
    def measured(self) -> Measured | None:
        return self._sharpeners[0].measured if self._sharpeners else None

    def reset(self) -> None:
        for each in self._sharpeners:
            each.reset()

    def __call__(self, pixels: Pixels) -> Pixels:
        if not self._treatments:
            self._treatments = [self._treatment_for(pixels.dtype) for _ in self._rows]
        if self._larger:
            result = np.empty((*self._larger[::-1], *pixels.shape[2:]), pixels.dtype)
            self._treatments[0](pixels, result)
            return result
        result = part = pixels.copy()
        if self._luma_only:
            part = light_of(result, geometry_of(result.shape, self._luma_only))
        for rows, treatment in zip(self._rows, self._treatments, strict=True):
            if len(part[rows]):
                treatment(part[rows], part[rows])
        return result

    def _treatment_for(self, sample: np.dtype) -> Treatment:
        def for_peak(peak: int | None) -> Sharpener:
            bits: Options = {"bits": peak.bit_length()} if peak and peak > 1 else {}
            make = partial(Enlarger, size=self._larger) if self._larger else Sharpener
            self._sharpeners.append(make(self._filter, **self._options | bits))
            return self._sharpeners[-1]

        return (
            self._sample_range.treatment(for_peak, sample) if self._sample_range else for_peak(None)
        )

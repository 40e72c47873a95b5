"""Applies a filter to a picture's chroma alone."""

from collections.abc import Callable

import numpy as np

from acutance._geometry import Geometry
from acutance._pixels import Pixels
from acutance.filters._layouts import chroma_of


class ChromaPass:
    """Runs in place, after a plan for luma. The filter must be a linear one."""

    def __init__(
        self, sharpen: Callable[[Pixels, Pixels], object], geometry: Geometry, peak: int
    ) -> None:
        self._sharpen = sharpen
        self._geometry = geometry
        self._peak = peak

    def run(self, _: Pixels, image: Pixels) -> bool:
        if not self._geometry.is_yuv:
            self._colour_differences(image[..., :3])
        for plane in chroma_of(image, self._geometry):
            self._sharpen(plane, plane)
        return True

    def _colour_differences(self, colour: Pixels) -> None:
        real = colour.astype(np.promote_types(colour.dtype, np.float32))
        luma = (real[..., 0] + 2 * real[..., 1] + real[..., 2]) / 4
        for channel in range(3):
            difference = real[..., channel] - luma
            self._sharpen(difference, difference)
            real[..., channel] = luma + difference
        colour[:] = real if colour.dtype.kind == "f" else np.rint(real).clip(0, self._peak)

"""Applies a filter to a picture's chroma alone."""

from collections.abc import Callable

import numpy as np

from acutance._geometry import Geometry
from acutance._pixels import Pixels


class ChromaPass:
    """Runs in place, after a plan for luma. The filter must be a linear one."""

    def __init__(
        self, sharpen: Callable[[Pixels, Pixels], object], geometry: Geometry, peak: int
    ) -> None:
        self._sharpen = sharpen
        self._geometry = geometry
        self._peak = peak

    def run(self, _: Pixels, image: Pixels) -> bool:
        width, height, layout = self._geometry
        if layout in ("yuyv", "uyvy"):
            self._interleaved(image[..., int(layout == "yuyv")])
        elif layout == "nv12":
            self._interleaved(image[height:])
        elif layout == "i420":
            planes = image[height:].reshape(
                2, height // 2, width // 2
            )  # a copy, if rows are padded
            for plane in planes:
                self._sharpen(plane, plane)
            image[height:] = planes.reshape(image[height:].shape)
        else:
            self._colour_differences(image[..., :3])
        return True

    def _interleaved(self, chroma: Pixels) -> None:
        for plane in (chroma[:, 0::2], chroma[:, 1::2]):
            self._sharpen(plane, plane)

    def _colour_differences(self, colour: Pixels) -> None:
        real = colour.astype(np.promote_types(colour.dtype, np.float32))
        luma = (real[..., 0] + 2 * real[..., 1] + real[..., 2]) / 4
        for channel in range(3):
            difference = real[..., channel] - luma
            self._sharpen(difference, difference)
            real[..., channel] = luma + difference
        colour[:] = real if colour.dtype.kind == "f" else np.rint(real).clip(0, self._peak)

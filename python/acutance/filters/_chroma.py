"""What filters do to a picture's chroma."""

from collections.abc import Callable

import numpy as np

from acutance._geometry import Geometry
from acutance._pixels import Pixels
from acutance.filters._layouts import chroma_of

_DARKEST = 0.02  # keeps the gain from raising the noise of colour in black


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


def colour_gain(colour: str, before: Pixels, after: Pixels) -> Pixels | float:
    """The factor for colour differences, from the luma as reals. See `Formula._colour`."""
    if colour != "scaled":
        return float(colour == "kept")
    return np.asarray((np.maximum(after, 0) + _DARKEST) / (np.maximum(before, 0) + _DARKEST))


def scale_chroma(plane: Pixels, gain: Pixels | float, peak: int) -> None:
    """In place. `gain` has the luma's size."""
    if isinstance(gain, np.ndarray):
        down, across = (-(-full // own) for full, own in zip(gain.shape, plane.shape, strict=True))
        gain = gain[::down, ::across]
    neutral = np.float32(0.5 if plane.dtype.kind == "f" else (peak + 1) // 2)
    scaled = (plane - neutral) * gain + neutral
    plane[:] = scaled if plane.dtype.kind == "f" else np.rint(scaled).clip(0, peak)

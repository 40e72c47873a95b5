"""What filters do to a picture's chroma."""

from collections.abc import Iterable, Sequence

import numpy as np

from acutance._geometry import Geometry, chroma_of, strips_of
from acutance._light import Levels, luma_of
from acutance._pixels import Pixels
from acutance.filters._base import Colour
from acutance.filters._passes import Pass, run_passes

DARKEST = 0.02  # keeps the gain from raising the noise of colour in black


class ChromaPass:
    """Runs in place, after a pass for luma. `passes` are a linear filter's, for one plane."""

    def __init__(self, passes: Sequence[Pass], geometry: Geometry, peak: int) -> None:
        self._passes = passes
        self._geometry = geometry
        self._peak = peak

    def run(self, _: Pixels, image: Pixels) -> bool:
        if not self._geometry.is_yuv:
            self._colour_differences(image[..., :3])
        for plane in chroma_of(image, self._geometry):
            run_passes(self._passes, plane, plane)
        return True

    def _colour_differences(self, colour: Pixels) -> None:
        real = colour.astype(np.promote_types(colour.dtype, np.float32))
        luma = luma_of(real[..., 0], real[..., 1], real[..., 2], real.dtype)
        for channel in range(3):
            difference = real[..., channel] - luma
            run_passes(self._passes, difference, difference)
            real[..., channel] = luma + difference
        colour[:] = real if colour.dtype.kind == "f" else np.rint(real).clip(0, self._peak)


def _colour_gain(colour: Colour, before: Pixels, after: Pixels) -> Pixels | float:
    """The factor for colour differences, from the luma as reals."""
    if colour != "scaled":
        return 1.0 if colour == "kept" else 0.0
    return np.asarray((np.maximum(after, 0) + DARKEST) / (np.maximum(before, 0) + DARKEST))


def scale_chroma(
    planes: Iterable[Pixels], colour: Colour, before: Pixels, after: Pixels, levels: Levels
) -> None:
    """Changes planes of any subsampling, in place, to go with what became of the luma."""
    encoded = levels._replace(is_linear=False)
    real = np.promote_types(after.dtype, np.float32)
    is_float = after.dtype.kind == "f"
    neutral = np.float32(0.5 if is_float else (levels.peak + 1) // 2)
    for plane in planes:
        down, across = (-(-full // own) for full, own in zip(after.shape, plane.shape, strict=True))
        lumas = before[::down, ::across], after[::down, ::across]
        for rows in strips_of(plane):
            old, new = (encoded.to_light(luma[rows].astype(real)) for luma in lumas)
            scaled = (plane[rows] - neutral) * _colour_gain(colour, old, new) + neutral
            plane[rows] = scaled if is_float else np.rint(scaled).clip(0, levels.peak)

"""A picture as a source gave it, or as it was sharpened."""

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from acutance._pixels import Pixels
from acutance.filters import Channels, Filter, Layout, Measured, Sharpener
from acutance.live._opencv import opencv

_OUTLIERS = 0.1  # per cent at each end, such as dead pixels
_SAMPLES_A_SIDE = 128
_NARROWEST = 32  # codes, so that a flat scene's noise does not fill the screen
_EASING = 0.1


class AnySharpener(Protocol):
    """What a stream needs of the sharpener that a kind of capture makes for itself."""

    filter: Filter

    @property
    def measured(self) -> Measured | None: ...
    def reset(self) -> None: ...


class Capture:
    """`pixels` are the capture's own: the source never writes to them again."""

    aspect = Fraction(1)  # of a pixel
    follows_seek = False
    skipped_before = 0  # frames that were not even decoded

    def __init__(
        self, pixels: Pixels, layout: Layout | None = None, timestamp: float | None = None
    ) -> None:
        self.pixels = pixels
        self.layout = layout
        self.timestamp = timestamp  # in seconds, if the source has a clock of its own

    @property
    def size(self) -> tuple[int, int]:
        rows, width = self.pixels.shape[:2]
        return width, rows * 2 // 3 if self.layout in ("nv12", "i420") else rows

    @property
    def nbytes(self) -> int:
        return self.pixels.nbytes

    @cached_property
    def image(self) -> Pixels:
        if self.layout is None:
            return self.pixels
        cv2 = opencv()
        bgr: Pixels = cv2.cvtColor(
            self.pixels, getattr(cv2, f"COLOR_YUV2BGR_{self.layout.upper()}")
        )
        return bgr

    @property
    def full_depth(self) -> Pixels:
        return self.image

    def prepared(self, channels: Channels) -> "Capture":
        """In the form in which it is sharpened. The work is left until here, for dropped frames."""
        return self

    @property
    def kind(self) -> Hashable:
        """Captures of one kind can share a sharpener."""
        return self.layout

    def new_sharpener(
        self, filter: Filter, channels: Channels, threads: int | None
    ) -> AnySharpener:
        return Sharpener(filter, layout=self.layout, channels=channels, threads=threads)

    def sharpened(self, sharpener: Any) -> "Capture":
        return self._with(sharpener(self.pixels))

    def beside(self, right: "Capture") -> "Capture":
        return Capture(np.hstack([self.image, right.image]))

    def _with(self, pixels: Pixels) -> "Capture":
        result = Capture(pixels, self.layout)
        result.aspect = self.aspect
        return result


class Deep(Capture):
    """16-bit grey or BGR, whose `levels` are shown as black and white."""

    def __init__(self, pixels: Pixels, levels: tuple[float, float] = (0, 65535)) -> None:
        super().__init__(pixels)
        self._levels = levels

    @cached_property
    def image(self) -> Pixels:
        black, white = self._levels
        scaled = (self.pixels - np.float32(black)) * np.float32(255 / (white - black))
        image: Pixels = scaled.clip(0, 255).round().astype(np.uint8)
        return image if image.ndim == 3 else np.dstack([image] * 3)

    @property
    def full_depth(self) -> Pixels:
        return self.pixels

    def beside(self, right: Capture) -> Capture:
        return self._with(np.hstack([self.pixels, right.pixels]))

    def _with(self, pixels: Pixels) -> Capture:
        result = Deep(pixels, self._levels)
        result.aspect = self.aspect
        return result


def as_bgr(pixels: Pixels) -> Pixels:
    """8-bit BGR, from any array that an iterable may give."""
    if pixels.dtype != np.uint8:
        peak = 1 if pixels.dtype.kind == "f" else 65535
        pixels = np.rint(np.nan_to_num(pixels * np.float32(255 / peak)).clip(0, 255)).astype(
            np.uint8
        )
    pixels = np.atleast_3d(pixels)
    return np.ascontiguousarray(pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., [0, 0, 0]])


class Stretch:
    """Follows the range of a 16-bit grey video, of which a thermal scene uses a sliver."""

    def __init__(self) -> None:
        self._levels: Pixels | None = None

    def levels_for(self, pixels: Pixels) -> tuple[float, float]:
        down, across = (max(side // _SAMPLES_A_SIDE, 1) for side in pixels.shape)
        found = np.percentile(pixels[::down, ::across], [_OUTLIERS, 100 - _OUTLIERS])
        self._levels = (
            found if self._levels is None else self._levels + _EASING * (found - self._levels)
        )
        black, white = map(float, self._levels)
        widening = max(_NARROWEST - (white - black), 0) / 2
        return black - widening, white + widening

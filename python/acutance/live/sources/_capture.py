"""A picture as a source gave it, or as it was sharpened."""

from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from acutance._geometry import geometry_of, light_of, peak_of
from acutance._pixels import Pixels
from acutance._sizing import Size, Sizing
from acutance.filters import (
    Channels,
    Enlarger,
    Filter,
    Laplacian,
    Layout,
    Measured,
    Options,
    Sharpener,
)
from acutance.live._ranging import RangeFollower
from acutance.live.sources._array_sharpener import ArraySharpener
from acutance.live.sources._signal import Signal
from acutance.media.colour import Cicp, for_display
from acutance.media.ranges import SampleRange

PLAIN = Laplacian(0)  # it changes nothing, and any filter but Auto is enlarged bicubically

_OUTLIERS = 0.1  # per cent at each end, such as dead pixels
_SAMPLES_A_SIDE = 128
_NARROWEST = 32  # codes, so that a flat scene's noise does not fill the screen
_EASING = 0.1
_MOST_CLIPPED = 0.05  # of the scene's range, at an end that easing has not caught up with


class AnySharpener(Protocol):
    """What a stream needs of the sharpener that a kind of capture makes for itself."""

    filter: Filter

    @property
    def measured(self) -> Measured | None: ...
    def reset(self) -> None: ...


class Capture:
    """`pixels` are the capture's own: the source never writes to them again."""

    signal = Signal()
    sample_range: SampleRange | None = (
        None  # black and white, if they are not those of the samples' type
    )
    may_be_measurements = False  # its channels, which are then sharpened apart by default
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
    def aspect(self) -> Fraction:
        return self.signal.aspect

    @property
    def is_interlaced(self) -> bool:
        return self.signal.first_field is not None

    @property
    def nbytes(self) -> int:
        return self.pixels.nbytes

    @property
    def luma(self) -> Pixels | None:
        """To compare frames by, if they have 8 bits."""
        if self.pixels.dtype != np.uint8:
            return None
        light = light_of(self.pixels, geometry_of(self.pixels.shape, self.layout))
        return light if light.ndim == 2 else light[..., 1]

    def size_for(self, sizing: Sizing | None) -> Size:
        """Fields that were read before a viewer asked for a size keep their own."""
        if sizing is None or self.is_interlaced:
            return self.size
        even = self._needs_even_sides or sizing.box is not None
        return sizing.size_for(*self.size, aspect=self.aspect, even=even)

    @property
    def _needs_even_sides(self) -> bool:
        return self.layout is not None

    @cached_property
    def image(self) -> Pixels:
        bgr = self.signal.bgr_of(self.pixels, self.layout) if self.layout else self.pixels
        colours = self.signal.colours
        return in_srgb(bgr * np.uint16(257), colours) if needs_conversion(colours) else bgr

    @property
    def full_depth(self) -> Pixels:
        return self.image

    def prepared(self, channels: Channels | None) -> "Capture":
        """In the form in which it is sharpened. The work is left until here, for dropped frames."""
        return self

    def find_span(self, ranging: RangeFollower) -> None:
        """A caller's arrays, and 8 bits, have another range only if it is asked for."""
        if self.layout is not None:
            ranging.pass_over()
        elif ranging.asked:
            self.sample_range = ranging.range_for(self.pixels, peak_of(self.pixels.dtype, 16))

    @property
    def kind(self) -> Hashable:
        """Captures of one kind can share a sharpener."""
        return self.layout, self.signal, self.sample_range, self.may_be_measurements

    def new_sharpener(
        self, filter: Filter, channels: Channels, threads: int | None, size: Size
    ) -> AnySharpener:
        options: Options = {"layout": self.layout, "channels": channels, "threads": threads}
        options["range"] = self.signal.range if self.layout else "full"
        if self.sample_range or self.is_interlaced:
            larger = None if size == self.size else size
            return ArraySharpener(
                filter, self.sample_range, larger, interlaced=self.is_interlaced, **options
            )
        return (
            Sharpener(filter, **options) if size == self.size else Enlarger(filter, size, **options)
        )

    def unfiltered(self, sizing: Sizing | None) -> "Capture":
        """To stand for its own result, or beside it: enlarged plainly, if at all."""
        return self if self.size_for(sizing) == self.size else self.as_a_still(PLAIN, sizing)

    def as_a_still(self, filter: Filter, sizing: Sizing | None) -> "Capture":
        """Sharpened with no history."""
        size = self.size_for(sizing)
        result = self.sharpened(self.new_sharpener(filter, "luma", 1, size))
        is_fitted = sizing and sizing.box and size != self.size
        return result.with_square_pixels() if is_fitted else result

    def sharpened(self, sharpener: Any) -> "Capture":
        return self.with_pixels(sharpener(self.pixels))

    def with_square_pixels(self) -> "Capture":
        """For a result that has just been fitted."""
        self.signal = replace(self.signal, aspect=Fraction(1))
        return self

    def beside(self, right: "Capture") -> "Capture":
        both = Capture(np.hstack([self.image, right.image]))
        both.signal = replace(self.signal, colours=Signal().colours)
        return both

    def with_pixels(self, pixels: Pixels) -> "Capture":
        result = Capture(pixels, self.layout)
        result.signal = self.signal
        return result


class Deep(Capture):
    """16-bit grey or BGR, whose `levels` are shown as black and white."""

    fills_its_range = False  # since it was converted from fewer bits, or from YUV

    def __init__(self, pixels: Pixels, levels: tuple[float, float] = (0, 65535)) -> None:
        super().__init__(pixels)
        self._levels = levels

    @cached_property
    def image(self) -> Pixels:
        if self.pixels.ndim == 3 and needs_conversion(self.signal.colours):
            return in_srgb(self.pixels, self.signal.colours)
        black, white = self._levels
        scaled = (self.pixels - np.float32(black)) * np.float32(255 / (white - black))
        image: Pixels = scaled.clip(0, 255).round().astype(np.uint8)
        return image if image.ndim == 3 else np.dstack([image] * 3)

    @property
    def full_depth(self) -> Pixels:
        return self.pixels

    def find_span(self, ranging: RangeFollower) -> None:
        if self.fills_its_range:
            ranging.pass_over()
            return
        self.sample_range = sample_range = ranging.range_for(self.pixels, 0xFFFF)
        if sample_range and (ranging.asked or self.pixels.ndim == 3):
            self._levels = sample_range.low, sample_range.high

    def stretched(self) -> Pixels:
        """To all of its 16 bits, or a conversion would make it dark and coarse."""
        sample_range = SampleRange(*self._levels)
        if sample_range == SampleRange(0, 0xFFFF):
            return self.pixels
        return np.asarray(np.rint(sample_range.shares(self.pixels).clip(0, 1) * 0xFFFF), np.uint16)

    def beside(self, right: Capture) -> Capture:
        return self.with_pixels(np.hstack([self.pixels, right.pixels]))

    def with_pixels(self, pixels: Pixels) -> Capture:
        result = Deep(pixels, self._levels)
        result.signal = self.signal
        return result


def needs_conversion(colours: Cicp) -> bool:
    """To be shown as sRGB."""
    return colours.is_wide_or_hdr and colours.is_known


def in_srgb(deep_bgr: Pixels, colours: Cicp) -> Pixels:
    return np.ascontiguousarray(for_display(deep_bgr[..., ::-1], colours)[..., ::-1])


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
        eased = found if self._levels is None else self._levels + _EASING * (found - self._levels)
        slack = _MOST_CLIPPED * np.ptp(found)
        self._levels = np.array([min(eased[0], found[0] + slack), max(eased[1], found[1] - slack)])
        black, white = map(float, self._levels)
        widening = max(_NARROWEST - (white - black), 0) / 2
        return black - widening, white + widening

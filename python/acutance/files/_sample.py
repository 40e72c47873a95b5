"""A picture to measure."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from acutance._pixels import Pixels
from acutance.media.ranges import SampleRange

if TYPE_CHECKING:
    from acutance.media.stills.picture import Picture


class Sample(NamedTuple):
    """Upright, and with the samples that a filter would get."""

    pixels: Pixels
    bits: int | None = None
    interlaced_axis: int | None = None
    has_others: bool = False  # it is one page of several, or has two fields
    may_be_measurements: bool = False  # of its colours

    def field(self) -> Pixels:
        """Fields are sharpened one by one."""
        if self.interlaced_axis is None:
            return self.pixels
        return self.pixels[:, ::2] if self.interlaced_axis else self.pixels[::2]

    def one_moment(self) -> Pixels:
        """One field at the size of the frame, where two would comb."""
        if (axis := self.interlaced_axis) is None:
            return self.pixels
        return self.pixels.take(np.arange(self.pixels.shape[axis]) & ~1, axis)

    def within(self, sample_range: SampleRange | None) -> "Sample":
        if sample_range is None:
            return self
        if bits := sample_range.core_bits(self.pixels.dtype):
            return self._replace(bits=bits)
        return self._replace(pixels=sample_range.shares(self.pixels).astype(np.float32), bits=None)


def sample_of(picture: "Picture") -> Sample:
    pixels = picture.upright()
    colours = pixels[..., :3] if picture.model in ("rgb", "cmyk") else pixels[..., 0]
    if picture.sample_range:
        return Sample(colours).within(picture.sample_range)
    if pixels.dtype.name in ("uint8", "uint16") and picture.depth >= 8:
        return Sample(colours, picture.bits if pixels.itemsize == 2 else None)
    return Sample(np.divide(colours, picture.peak, dtype=np.float32))

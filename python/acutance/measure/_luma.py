"""A picture's luma in 8-bit code values, worked out only where it is looked at."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from acutance._geometry import check_array, checked_bits, geometry_of, peak_of, sample_of
from acutance._light import luma_of
from acutance._pixels import Pixels

Reals = NDArray[np.floating[Any]]
Places = NDArray[np.integer[Any]]

_BEYOND_ANY_PICTURE = 1e12  # also keeps sums of squares finite


class Squares(NamedTuple):
    samples: Reals
    tops: Places
    lefts: Places


class Luma:
    """Index it like an array. Infinite samples, and absurd ones, read as NaN."""

    def __init__(self, image: Pixels, bits: int | None = None, layout: str | None = None) -> None:
        check_array(image)
        self.width, self.height, channels, self._peak = _format(
            image.shape, image.dtype, checked_bits(bits), layout
        )
        self.is_float = image.dtype.kind == "f"
        pixels = np.asarray(image)[: self.height]
        self._planes = [pixels] if pixels.ndim == 2 else [pixels[..., each] for each in channels]

    def __getitem__(self, where: Any) -> Reals:
        return self._combined([plane[where] for plane in self._planes])

    def grid(self, count: int, side: int) -> tuple[Places, Places]:
        """The tops and lefts of up to `count` squares each way, spread evenly, row by row."""
        rows, columns = _spread(count, self.height, side), _spread(count, self.width, side)
        return rows.repeat(len(columns)), np.tile(columns, len(rows))

    def squares(self, side: int, tops: Places, lefts: Places) -> Squares:
        """Those with a NaN are left out."""
        windows = (sliding_window_view(plane, (side, side)) for plane in self._planes)
        found = self._combined([each[tops, lefts] for each in windows])
        if self.is_float:
            whole = ~np.isnan(found).any(axis=(1, 2))
            return Squares(found[whole], tops[whole], lefts[whole])
        return Squares(found, tops, lefts)

    def clips_a_colour(self, side: int, tops: Places, lefts: Places) -> NDArray[np.bool_]:
        """For each square, whether a channel reaches black or white there."""
        clips = np.zeros(len(tops), bool)
        for plane in self._planes:
            samples = sliding_window_view(plane, (side, side))[tops, lefts].reshape(-1, side**2)
            clips |= ((samples == 0) | (samples == self._peak)).any(axis=1)
        return clips

    def _combined(self, planes: list[Pixels]) -> Reals:
        with np.errstate(over="ignore", invalid="ignore"):
            if len(planes) == 3:
                luma = luma_of(planes[0], planes[1], planes[2])
            else:
                luma = planes[0].astype(np.float32)
            luma *= 255 / self._peak
        if self.is_float:
            luma[abs(luma) > _BEYOND_ANY_PICTURE] = np.nan
        return luma


@lru_cache(maxsize=16)  # a stream asks on every frame
def _format(
    shape: tuple[int, ...], dtype: np.dtype[Any], bits: int, layout: str | None
) -> tuple[int, int, tuple[int, ...], int]:
    """The width, the height, the channels that make luma, and the value of white."""
    sample_of(np.empty(0, dtype), bits)
    width, height, kind = geometry_of(shape, layout)
    channels = (0, 1, 2) if kind in ("rgb", "rgba") else (int(kind == "uyvy"),)
    return width, height, channels, peak_of(dtype, bits)


def _spread(count: int, length: int, side: int) -> Places:
    """Where up to `count` pieces start, evenly over a length, at multiples of their side."""
    whole = length // side
    count = min(count, whole)
    return (2 * np.arange(count) + 1) * whole // (2 * count) * side

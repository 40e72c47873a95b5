"""Cuts a picture into overlapping tiles, and fades each into the ones before it."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from acutance._pixels import Pixels
from acutance.measure._internal import Reals

_FADE = 16
_REGION_FADE = 0.3  # of a region
_WIDEST_MARGIN = 400


class Interval(NamedTuple):
    read: slice
    kept: slice  # of the picture
    fades_in: int  # pixels at the start of `kept`
    fades_out: int = 0

    @property
    def kept_of_read(self) -> slice:
        return slice(self.kept.start - self.read.start, self.kept.stop - self.read.start)

    def shares(self) -> Reals:
        along = np.arange(self.kept.stop - self.kept.start, dtype=np.float32) + 0.5
        rise, fall = along / max(self.fades_in, 0.5), along[::-1] / max(self.fades_out, 0.5)
        return np.asarray(np.sin(np.pi / 2 * np.minimum(np.minimum(rise, fall), 1)) ** 2)


Tile = tuple[Interval, Interval]


def tiles_of(
    size: tuple[int, ...], kernel_size: tuple[int, ...], side: int, radius: int
) -> list[Tile]:
    """Row by row, each keeping about `side` pixels each way.

    `radius` is how far a cut is felt, in widths of the kernel.
    """
    rows, columns = (
        _intervals(length, min(radius * extent + 16, _WIDEST_MARGIN), side)
        for length, extent in zip(size[:2], kernel_size, strict=True)
    )
    return list(product(rows, columns))


def regions_of(size: tuple[int, ...], grid: tuple[int, ...]) -> list[Tile]:
    """For a grid of kernels. The fades are wide, since the true kernel changes all the way."""

    def spans(length: int, count: int, extent: int) -> list[Interval]:
        half = int(length / count * _REGION_FADE / 2)
        cuts = [length * each // count for each in range(count + 1)]
        kept = [slice(max(a - half, 0), min(b + half, length)) for a, b in pairwise(cuts)]
        return [
            Interval(
                slice(max(each.start - extent, 0), each.stop + extent), each, 2 * half * (at > 0)
            )
            for at, each in enumerate(kept)
        ]

    rows, columns = map(spans, size[:2], grid[:2], grid[2:])
    return list(product(rows, columns))


def _intervals(length: int, margin: int, side: int) -> list[Interval]:
    count = max(-(-(length - 2 * margin) // max(side, 2 * margin)), 1)
    cuts = [length * each // count for each in range(count + 1)]
    return [
        Interval(
            slice(max(start - _FADE - margin, 0), min(stop + margin, length)),
            slice(max(start - _FADE, 0), stop),
            _FADE if start else 0,
        )
        for start, stop in pairwise(cuts)
    ]


def fade_into(samples: Pixels, old: Pixels, tile: Tile) -> None:
    """Blends the rims of `samples`, in place, with what is there already."""
    for axis, span in enumerate(tile):
        new_rows, old_rows, shares = samples.swapaxes(0, axis), old.swapaxes(0, axis), span.shares()
        for rim in (np.s_[: span.fades_in], np.s_[len(shares) - span.fades_out :]):
            share = shares[rim, None, None]
            with np.errstate(all="ignore"):  # samples that are not numbers are not stored
                new_rows[rim] = share * new_rows[rim] + (1 - share) * old_rows[rim]

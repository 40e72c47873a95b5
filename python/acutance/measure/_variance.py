"""Ramponi and Polesel's measure of how a filter treats detail and background."""

import math

import numpy as np

from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.measure._luma import Luma, Reals

_DETAIL_FROM = 50
_STRIP = 256  # rows at a time, so that memory stays small


def detail_variance(
    image: Pixels, original: Pixels, *, bits: int | None = None
) -> tuple[float, float]:
    """DV and BV: the mean variance of 3x3 windows over detail, and over background.

    Detail is where that variance exceeds 50 in `original`. A good sharpener raises DV and not BV.
    A class with no pixels gives NaN.

    Returns:
        The pair (DV, BV), in squared 8-bit code values.

    Raises:
        ValueError, TypeError: One of them is not a picture, or their sizes differ.

    >>> step = np.array([[0, 0, 0, 30, 30, 30]], np.uint8)
    >>> detail_variance(step, step)
    (200.0, 0.0)
    """
    after, before = Luma(image, bits), Luma(original, bits)
    if (after.width, after.height) != (before.width, before.height):
        raise ArgumentError(
            f"the image's shape is {image.shape}, but the original's is {original.shape}"
        )
    totals, counts = np.zeros(2), np.zeros(2)
    for top in range(0, after.height, _STRIP):
        rows = np.arange(top - 1, min(top + _STRIP, after.height) + 1).clip(0, after.height - 1)
        is_background = (_variances(before[rows]) <= _DETAIL_FROM).ravel()
        totals += np.bincount(is_background, _variances(after[rows]).ravel(), 2)
        counts += np.bincount(is_background, minlength=2)
    detail, background = (
        float(t / n) if n else math.nan for t, n in zip(totals, counts, strict=True)
    )
    return detail, background


def _variances(rows: Reals) -> Reals:
    """For all but the first and the last row."""

    def sums(values: Reals) -> Reals:
        values = values[:-2] + values[1:-1] + values[2:]
        return values[:, :-2] + values[:, 1:-1] + values[:, 2:]

    padded = np.pad(rows.astype(float), ((0, 0), (1, 1)), "edge")
    return np.maximum(9 * sums(padded**2) - sums(padded) ** 2, 0) / 81

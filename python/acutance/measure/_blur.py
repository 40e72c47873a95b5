"""Blur, from two estimates that scenes mislead in different ways: edges, and the spectrum."""

import numpy as np

from acutance._pixels import Pixels
from acutance.measure._edge_width import width_of_edges
from acutance.measure._luma import Luma, Places, spread
from acutance.measure._noise import noise_of
from acutance.measure._spectrum import blur_in_spectrum

_SIDE = 64
_SMALLEST_SIDE = 16
_TILES = 24
_MOST_A_SIDE = 60  # of the tiles to choose from
_SPECTRUMS_SHARE = 0.6


def blur(image: Pixels, *, bits: int | None = None) -> float:
    """The standard deviation, in pixels, of the Gaussian blur that the most detailed parts show.

    A crisp photo gives 0.3 to 0.5. A picture with no detail above its noise, or one under 16 pixels
    wide or high, gives 0. Motion blur and heavy defocus are not Gaussian, and read roughly.

    Args:
        bits: The significant bits of uint16 samples, by default 16.
    """
    luma = Luma(image, bits)
    return blur_of(luma, noise_of(luma)) or 0.0


def blur_of(luma: Luma, noise: float) -> float | None:
    """None if there is nothing to tell it by."""
    side = min(_SIDE, luma.width // 2 * 2, luma.height // 2 * 2)
    if side < _SMALLEST_SIDE:
        return None
    tiles = luma.squares(side, *_most_detailed(luma, side))
    if not len(tiles.samples):
        return None
    by_spectrum = blur_in_spectrum(tiles.samples, noise)
    by_edges = width_of_edges(luma, tiles, noise, by_spectrum or 1.5)
    if by_edges is None or by_spectrum is None:
        return by_spectrum if by_edges is None else by_edges.width
    # A few clean edges, as on a chart, outweigh a spectrum that is not a photo's.
    trusted = np.clip(by_spectrum, by_edges.least, by_edges.most)
    return float(by_edges.width + _SPECTRUMS_SHARE * (trusted - by_edges.width))


def _most_detailed(luma: Luma, side: int) -> tuple[Places, Places]:
    """The tiles' corners. Each is judged by the steps along its two diagonals."""
    rows, columns = (
        spread(_MOST_A_SIDE, length, side) + length % side // 2
        for length in (luma.height, luma.width)
    )
    tops, lefts = rows.repeat(len(columns)), np.tile(columns, len(rows))
    if len(tops) <= _TILES:
        return tops, lefts
    along = np.arange(1, side, 4)
    diagonals = luma[
        tops[:, None, None] + along, lefts[:, None, None] + np.array([along, along[::-1]])
    ]
    detail = np.square(np.diff(diagonals)).sum(axis=(1, 2))
    best = np.argsort(-np.nan_to_num(detail), kind="stable")[:_TILES]
    return tops[best], lefts[best]

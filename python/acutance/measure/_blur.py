"""Blur, from two estimates that scenes mislead in different ways: edges, and the spectrum."""

from typing import NamedTuple

import numpy as np

from acutance._pixels import Pixels
from acutance.measure._edge_width import width_of_edges
from acutance.measure._luma import Luma, Places, Squares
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

    Returns:
        The blur in pixels.

    Raises:
        ValueError, TypeError: The image is not a picture that can be measured, or `bits` is out of
            range.
    """
    luma = Luma(image, bits)
    found = blur_of(luma, noise_of(luma).level)
    return found.sigma if found else 0.0


class Blur(NamedTuple):
    sigma: float
    undoable: float  # as much of it as behaves like a Gaussian's
    artefacts: float = 0  # compression's, as a level of noise


def blur_of(luma: Luma, noise: float) -> Blur | None:
    """None if there is nothing to tell it by."""
    if (tiles := detailed_tiles(luma, _SIDE)) is None:
        return None
    spectral = blur_in_spectrum(tiles.samples, noise)
    edges = width_of_edges(luma, tiles, noise, spectral.blur if spectral else 1.5)
    if spectral is None:
        return Blur(edges.width, edges.width) if edges else None
    sigma = spectral.blur
    if edges is not None:
        # A few clean edges, as on a chart, outweigh a spectrum that is not a photo's.
        trusted = min(max(sigma, edges.least), edges.most)
        sigma = edges.width + _SPECTRUMS_SHARE * (trusted - edges.width)
        if edges.are_clean:
            return Blur(sigma, sigma, spectral.artefacts)
    return Blur(
        min(sigma, spectral.most), min(sigma, spectral.most_by_faintest), spectral.artefacts
    )


def detailed_tiles(luma: Luma, most_side: int) -> Squares | None:
    side = min(most_side, luma.width // 2 * 2, luma.height // 2 * 2)
    if side < _SMALLEST_SIDE:
        return None
    tiles = luma.squares(side, *_most_detailed(luma, side))
    return tiles if len(tiles.samples) else None


def _most_detailed(luma: Luma, side: int) -> tuple[Places, Places]:
    """The tiles' corners. Each is judged by the steps along its two diagonals."""
    tops, lefts = luma.grid(_MOST_A_SIDE, side)
    tops, lefts = tops + luma.height % side // 2, lefts + luma.width % side // 2  # centred
    if len(tops) <= _TILES:
        return tops, lefts
    along = np.arange(1, side, 4)
    diagonals = luma[
        tops[:, None, None] + along, lefts[:, None, None] + np.array([along, along[::-1]])
    ]
    detail = np.square(np.diff(diagonals)).sum(axis=(1, 2))
    best = np.argsort(-np.nan_to_num(detail), kind="stable")[:_TILES]
    return tops[best], lefts[best]

"""Measures an edge in a given box, or finds one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.measure._box import Box, checked_box
from acutance.measure._edge_response import SMALLEST_SIDE, EdgeResponse, NoEdgeError, response_of
from acutance.measure._luma import Luma

_CROP = 600  # a picture up to so many pixels a side may be one edge, already cut out
_SEARCHED_SIDE = 2000
_SIDES = 128, 64, 32
_TRIES = 30  # for each side
_CLEAN = 0.06  # the most scatter for an edge that nobody chose


def edge(
    image: Pixels, box: Sequence[int] | None = None, *, bits: int | None = None
) -> EdgeResponse:
    """The response to a straight edge between two even areas, by the slanted-edge method.

    Any angle will do, and a few degrees off the pixel grid is best. Samples are taken as they
    are, with no change of gamma.

    Args:
        box: (x, y, width, height) around one edge. Without it, the cleanest edge is looked for.
        bits: The significant bits of uint16 samples, by default 16.

    Returns:
        The edge's MTF, overshoot, angle and profile.

    Raises:
        ValueError: There is no usable edge; the message says why.

    >>> from acutance.measure import targets
    >>> round(edge(targets.slanted_edge(blur=1)).mtf50, 3)
    0.187
    """
    luma = Luma(image, bits)
    if box is not None:
        return _in_box(luma, checked_box(box, luma.width, luma.height, SMALLEST_SIDE))
    if SMALLEST_SIDE <= min(luma.width, luma.height) <= max(luma.width, luma.height) <= _CROP:
        with suppress(NoEdgeError):
            if (whole := _in_box(luma, (0, 0, luma.width, luma.height)))._scatter < _CLEAN:
                return whole
    found = []
    for candidate in _candidates(luma):
        with suppress(NoEdgeError):
            found.append(_in_box(luma, candidate))
    if not (clean := [each for each in found if each._scatter < _CLEAN]):
        raise ArgumentError(
            "no clean, straight edge between two even areas was found: give a box around one"
        )
    return min(clean, key=_doubt)


def _in_box(luma: Luma, box: Box) -> EdgeResponse:
    x, y, width, height = box
    return response_of(luma[y : y + height, x : x + width], box)


def _doubt(response: EdgeResponse) -> float:
    """A long, slanted and sharp edge says most about the camera, and least about the scene."""
    on_the_grid = response.frequencies[-1] < 1
    return float(
        (response._scatter + 0.005)
        * (1 + 2 * on_the_grid)
        / response.mtf50
        / np.sqrt(response.box[2])
    )


def _candidates(luma: Luma) -> Iterator[Box]:
    """Squares with strong gradients in their middle, and all of one direction throughout."""
    step = -(-max(luma.width, luma.height) // _SEARCHED_SIDE)
    small = np.nan_to_num(luma[::step, ::step])
    right, down = small[2:-2, 4:] - small[2:-2, :-4], small[4:, 2:-2] - small[:-4, 2:-2]
    gradients = np.array([right, down, np.hypot(right, down)])
    for side in _SIDES:
        cell = max(side // (4 * step), 1)
        rows, columns = len(right) // cell, right.shape[1] // cell
        if min(rows, columns) < 4:
            continue
        cells = gradients[:, : rows * cell, : columns * cell]
        cells = cells.reshape(3, rows, cell, columns, cell).sum(axis=(2, 4))
        squares = np.lib.stride_tricks.sliding_window_view(cells, (4, 4), (1, 2))
        whole, middle = squares.sum(axis=(3, 4)), squares[..., 1:3, 1:3].sum(axis=(3, 4))
        agreement = np.hypot(*whole[:2]) / (whole[2] + 1)
        score = np.hypot(*middle[:2]) * agreement**3
        best = np.argsort(-score, axis=None, kind="stable")[:_TRIES]
        for row, column in zip(*np.unravel_index(best, score.shape), strict=True):
            x, y = (int(at * cell + 2) * step for at in (column, row))
            size = min(4 * cell * step, luma.width - x, luma.height - y)
            yield x, y, size, size

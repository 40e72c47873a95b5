"""Blur, from the width of a picture's sharpest steps.

A blurred step is fitted across each of the strongest edges. Lines, corners and texture fit badly,
and so count little.
"""

from typing import NamedTuple

import numpy as np

from acutance.measure._luma import Luma, Reals, Squares

_EDGES = 160
_CELL = 3  # one edge at most comes from so many half-size pixels a side
_WIDEST = 8
_MISFIT = 0.03  # of an edge's contrast, at which it counts a quarter
_STEADYING = 1e-3 * np.eye(3, dtype=np.float32)  # for an edge that is not there
_SHARPEST = np.array([0.15, 0.3, 0.45])  # the shares of the edges whose widths are averaged
_ACROSS, _ALONG = (
    grid.ravel().astype(np.float32) for grid in np.meshgrid(np.linspace(-1, 1, 17), [-1, 0, 1])
)


class Width(NamedTuple):
    """A standard deviation in pixels, and the range that these edges leave open."""

    width: float
    least: float
    most: float

    @property
    def are_clean(self) -> bool:
        return self.most < 1.2 * self.width


class _Edges(NamedTuple):
    """Columns of places, and of the directions in which the picture gets lighter."""

    y: Reals
    x: Reals
    down: Reals
    right: Reals


def width_of_edges(luma: Luma, tiles: Squares, noise: float, guess: float) -> Width | None:
    edges, width = _strongest(tiles), max(guess, 0.7)
    for _ in range(2):  # the first finds the edges' middles, and how far to look
        width = min(width, _WIDEST)
        widths, shifts, heights, misfits = _fit_steps(luma, edges, width)
        usable = (abs(shifts) < 2 + width / 2) & (heights > max(noise, 1.5)) & np.isfinite(misfits)
        if not usable.any():
            return None
        unexplained = np.maximum(misfits[usable] - noise**2, 0)
        excess = (unexplained + 0.3 * noise**2) / heights[usable] ** 2
        weights = heights[usable] / (1 + excess / _MISFIT**2) ** 2
        width = float(_quantiles(widths[usable], weights, _SHARPEST).mean())
        shifts = np.nan_to_num(shifts).clip(-2, 2)
        edges = edges._replace(y=edges.y + edges.down * shifts, x=edges.x + edges.right * shifts)
    doubt = float(np.clip(4 * np.sqrt(np.median(unexplained / heights[usable] ** 2)), 0.03, 1))
    return Width(width, width / (1 + doubt), width * (1 + doubt))


def _strongest(tiles: Squares) -> _Edges:
    half = tiles.samples[:, ::2] + tiles.samples[:, 1::2]
    half = half[..., ::2] + half[..., 1::2]
    # Sobel's operator.
    columns = half[:, :-2] + 2 * half[:, 1:-1] + half[:, 2:]
    rows = half[..., :-2] + 2 * half[..., 1:-1] + half[..., 2:]
    right, down = columns[..., 2:] - columns[..., :-2], rows[:, 2:] - rows[:, :-2]

    cells = right.shape[1] // _CELL
    power = (right * right + down * down)[:, : cells * _CELL, : cells * _CELL]
    power = power.reshape(-1, cells, _CELL, cells, _CELL).swapaxes(2, 3).reshape(-1, _CELL**2)
    within = power.argmax(axis=1)
    best = np.argsort(-power[np.arange(len(power)), within], kind="stable")[:_EDGES, None]
    tile, y, x = np.unravel_index(best, (len(half), cells, cells))
    y, x = _CELL * y + within[best] // _CELL, _CELL * x + within[best] % _CELL
    angle = np.arctan2(down[tile, y, x], right[tile, y, x])
    places = tiles.tops[tile] + 2 * y + 2.5, tiles.lefts[tile] + 2 * x + 2.5
    return _Edges(
        places[0].astype(np.float32), places[1].astype(np.float32), np.sin(angle), np.cos(angle)
    )


def _fit_steps(luma: Luma, edges: _Edges, guess: float) -> tuple[Reals, Reals, Reals, Reals]:
    """Each edge's width, its middle's distance, half its height, and its mean squared misfit."""
    radius = 3.5 * guess + 1.5
    across, along = radius * _ACROSS, max(guess / 2, 1) * _ALONG
    # Whole pixels with their true distances, since interpolating would blur.
    y = np.rint(edges.y + edges.down * across + edges.right * along).clip(0, luma.height - 1)
    x = np.rint(edges.x + edges.right * across - edges.down * along).clip(0, luma.width - 1)
    distance = (y - edges.y) * edges.down + (x - edges.x) * edges.right
    samples = luma[y.astype(int), x.astype(int)]
    samples -= samples.mean(axis=1, keepdims=True)

    width, shift = np.full_like(edges.x, guess), np.zeros_like(edges.x)
    for _ in range(3):  # Gauss-Newton
        t = ((distance - shift) / width).clip(-5, 5)
        step = np.tanh(t * (0.798 + 0.0357 * t * t))  # erf(t / sqrt(2)), which NumPy lacks
        slope = 0.798 * np.exp(-0.5 * t * t)
        terms = np.stack([step, slope, slope * t], axis=1)
        terms -= terms.mean(axis=2, keepdims=True)
        matches = terms @ samples[..., None]
        solved = np.linalg.solve(terms @ terms.swapaxes(1, 2) + _STEADYING, matches)
        height = np.maximum(solved[:, 0], 0.1)
        shift = shift - width * (solved[:, 1] / height).clip(-1, 1)
        width = (width * np.exp(-(solved[:, 2] / height).clip(-0.6, 0.6))).clip(0.25, radius)
    left = np.square(samples).sum(axis=1, keepdims=True) - (solved * matches).sum(axis=1)
    return width, shift, height, left / (len(_ACROSS) - 4)


def _quantiles(values: Reals, weights: Reals, shares: Reals) -> Reals:
    order = np.argsort(values, kind="stable")
    total = np.cumsum(weights[order])
    return np.asarray(np.interp(shares * total[-1], total - weights[order] / 2, values[order]))

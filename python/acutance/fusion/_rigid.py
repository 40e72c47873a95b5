"""Fits the homography that lays a frame on a template, by Gauss-Newton.

OpenCV's ECC does the same, but it is drawn aside by a passer-by, and lets a round planet spin.
Here residuals are weighted robustly, and what the picture does not tell stays as it was. The frame
is read only at whole pixels, since interpolating would mix its aliasing into the result.
"""

from typing import NamedTuple

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._planes import sampled, smooth

_ITERATIONS = 8
_SETTLED = 0.01  # of a pixel at that level
_FEWEST_POINTS = 16
_FAINT = 0.1  # of the steepest slopes
_OUTLIER = 4.0  # deviations
# How far the region's rim may be expected to move by the linear terms and by perspective, as shares
# of its radius.
_LINEAR, _PERSPECTIVE = 0.01, 0.002
_INDEPENDENT = 0.1  # the share of the points whose errors count as such
_CROSS = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)], np.float32)[:, None]


def shifted(across: float, down: float, scale: float = 1) -> Pixels:
    return np.array([[scale, 0, across], [0, scale, down], [0, 0, 1]], float)


def mapped(points: Pixels, homography: Pixels) -> Pixels:
    """Of a grid of (x, y)."""
    return cv2.perspectiveTransform(points, homography)


class Fit(NamedTuple):
    homography: Pixels
    correlation: float
    difference: float  # the root mean square, in codes


class Level:
    """A template's luma at one size. `to_level` maps the reference's pixels to its own."""

    def __init__(self, luma: Pixels, to_level: Pixels, most_points: int) -> None:
        self.luma, self._to_level = luma, to_level
        step = max(int((luma.size / (30 * most_points)) ** 0.5), round(to_level[0, 0]), 1)
        right, below = np.roll(luma[::step], -1, 1), np.roll(luma[:, ::step], -1, 0)
        some = luma[::step, ::step]
        slopes = right[:, ::step] - some, below[::step] - some
        slopes[0][:, -1] = slopes[1][-1] = 0
        steepness = smooth(cv2.magnitude(*slopes), 1)
        points = np.argwhere(steepness >= _FAINT * np.quantile(steepness, 0.998))[:, ::-1]
        chosen = np.linspace(0, len(points) - 1, min(len(points), most_points)).astype(int)
        self._points = (step * points[None, chosen]).astype(np.float32)
        middle = self._points[0].mean(axis=0)
        self._radius = max(float(2 * self._points[0].std(axis=0).max()), 1)
        self._to_unit = shifted(0, 0, 1 / self._radius) @ shifted(*-middle)

    def fit(self, luma: Pixels, homography: Pixels, step: int = 1) -> Fit | None:
        """`luma` has every `step`th pixel of the frame that `homography` maps to the reference."""
        to_frame = shifted(0, 0, step)
        onto = self._to_level @ homography @ to_frame
        points = np.rint(mapped(self._points, np.linalg.inv(onto))[0])
        points = points[((points >= 0) & (points < luma.shape[::-1])).all(axis=1)]
        if len(points) < _FEWEST_POINTS:
            return None
        values = luma[points[:, 1].astype(int), points[:, 0].astype(int)]
        weights, moved = np.ones_like(values), np.zeros(8)
        spreads = np.array([1, 1, *[_LINEAR] * 4, _PERSPECTIVE, _PERSPECTIVE]) * self._radius
        for _ in range(_ITERATIONS):
            places = mapped(points[None], onto)
            expected, *around = sampled(self.luma, places + _CROSS)
            across, down = (around[0] - around[1]) / 2, (around[2] - around[3]) / 2
            inside = ((places[0] >= 0) & (places[0] <= np.array(self.luma.shape[::-1]) - 1)).all(1)
            if inside.sum() < _FEWEST_POINTS:
                return None
            residual = _matched(values, expected, weights * inside) - expected
            deviation = 1.48 * float(np.median(abs(residual[inside]))) + 0.2
            weights = inside / (1 + np.square(residual / (_OUTLIER * deviation))) ** 2

            x, y = mapped(places, self._to_unit)[0].T
            outward = across * x + down * y
            terms = np.array(
                [across, down, across * x, across * y, down * x, down * y, outward * x, outward * y]
            )
            weighted = terms * (weights * (_INDEPENDENT / deviation**2))
            normal = np.einsum("in,jn->ij", weighted, terms) + np.diag(spreads**-2.0)
            pull = np.einsum("in,n->i", weighted, residual) - moved / spreads**2
            change = np.linalg.solve(normal, pull)
            moved += change
            a = change / self._radius
            update = np.array([[1 + a[2], a[3], a[0]], [a[4], 1 + a[5], a[1]], [-a[6], -a[7], 1]])
            onto = np.linalg.inv(self._to_unit) @ update @ self._to_unit @ onto
            if abs(change).max() < _SETTLED * max(self._to_level[0, 0], 1):
                break
        found = np.linalg.inv(self._to_level) @ onto @ np.linalg.inv(to_frame)
        a, b = values[inside], expected[inside]
        correlation = np.mean((a - a.mean()) * (b - b.mean())) / (a.std() * b.std() + 1e-6)
        return Fit(found / found[2, 2], float(correlation), float(np.mean((a - b) ** 2) ** 0.5))


def _matched(values: Pixels, expected: Pixels, weights: Pixels) -> Pixels:
    """With the other's mean and contrast."""
    shares = weights / (weights.sum() + 1e-9)
    own, other = ((shares * each).sum() for each in (values, expected))
    spread, wanted = (
        (shares * np.square(each - mean)).sum() + 0.1
        for each, mean in ((values, own), (expected, other))
    )
    return np.asarray(other + (values - own) * (wanted / spread) ** 0.5)

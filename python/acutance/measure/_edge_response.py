"""The slanted-edge method (ISO 12233) on a patch that holds one edge."""

from dataclasses import dataclass, field

import numpy as np

from acutance._errors import ArgumentError
from acutance.measure._box import Box
from acutance.measure._luma import Reals

SMALLEST_SIDE = 12
_LEAST_CONTRAST = 8  # codes
_MOST_SCATTER = 0.25  # of the contrast
_MOST_WANDERING = 1.0  # pixels, for a sharp edge
_BIN = 0.25  # pixels
_FREQUENCIES = np.linspace(0, 1, 201)


@dataclass(frozen=True, eq=False)
class EdgeResponse:
    """How a picture renders one edge.

    Attributes:
        mtf50: The frequency, in cycles a pixel, at which the contrast first falls to half; the last
            of `frequencies` if it never does.
        overshoot: The larger halo, light or dark, as a share of the edge's height.
        angle: Of the edge itself, in degrees anticlockwise from the x axis, from 0 up to 180.
        box: Where it was measured: (x, y, width, height).
        frequencies: In cycles a pixel, up to 1; only up to 0.5 for an edge along the pixel grid.
        mtf: The contrast kept at each of them.
        distances: From the edge, in pixels.
        profile: The level at each of them: 0 on the dark side and 1 on the light.
    """

    mtf50: float
    overshoot: float
    angle: float
    box: Box
    frequencies: Reals = field(repr=False)
    mtf: Reals = field(repr=False)
    distances: Reals = field(repr=False)
    profile: Reals = field(repr=False)
    _scatter: float = field(repr=False)  # of the samples about the profile, over the contrast


class NoEdgeError(ArgumentError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"the box has no usable edge: {reason}")

    def __reduce__(self) -> tuple[type[ArgumentError], tuple[str]]:
        return ArgumentError, (str(self),)


def response_of(patch: Reals, box: Box) -> EdgeResponse:
    if not np.isfinite(patch).all():
        raise NoEdgeError("it has samples that are not finite")
    turned = abs(patch[-1].mean() - patch[0].mean()) * patch.shape[1] > abs(
        patch[:, -1].mean() - patch[:, 0].mean()
    ) * len(patch)
    upright = (patch.T if turned else patch).astype(float)
    if upright[:, -1].mean() < upright[:, 0].mean():
        upright = -upright
    distance, slope, width = _distances(upright)

    radius = min(-distance.min(), distance.max(), max(12 * width, 16))
    if radius < 3 * width + 1:
        raise NoEdgeError("it needs one edge, with an even area on each side")
    near = abs(distance) <= radius
    places, levels, _, spread, scatter = binned(distance[near], upright[near])
    dark, light = levels[places < -0.6 * radius].mean(), levels[places > 0.6 * radius].mean()
    if light - dark < _LEAST_CONTRAST:
        raise NoEdgeError("its two sides are alike; a line or a texture will not do")
    if scatter > _MOST_SCATTER * (light - dark):
        raise NoEdgeError("noise or other detail hides it")
    profile = (levels - dark) / (light - dark)
    if not -0.7 < profile.min() < profile.max() < 1.7:
        raise NoEdgeError("it holds a line or several edges")

    frequencies, mtf = _transfer(places, profile, spread, radius)
    angle = np.degrees(np.arctan2(-slope, 1) if turned else np.arctan2(-1, slope)) % 180
    return EdgeResponse(
        _half_point(frequencies, mtf), _overshoot(places, profile, width), float(angle), box,
        frequencies, mtf, places, profile, scatter / (light - dark),
    )  # fmt: skip


def _distances(patch: Reals) -> tuple[Reals, float, float]:
    """Each pixel's distance from an edge that rises to the right; its slope, and rough width."""
    height, length = patch.shape
    ends = max(length // 8, 1)
    dark, light = patch[:, :ends].mean(axis=1), patch[:, -ends:].mean(axis=1)
    contrast = np.percentile(light - dark, 75)
    if contrast < _LEAST_CONTRAST:
        too_flat = np.ptp(patch) < 2 * _LEAST_CONTRAST
        raise NoEdgeError(
            "it has too little contrast"
            if too_flat
            else "its two sides are alike; a line or a texture will not do"
        )
    # A steep edge may leave by the box's sides.
    rows = np.flatnonzero(light - dark > 0.7 * contrast)
    if len(rows) < max(SMALLEST_SIDE // 2, height / 4):
        raise NoEdgeError("the edge does not run through it")

    # Counting the dark pixels finds the edge in any noise; the steps' centroid refines that.
    found = (patch[rows] < (dark + light)[rows, None] / 2).sum(axis=1) - 0.5
    steps, between = np.diff(patch[rows]), np.arange(length - 1) + 0.5
    line = np.polynomial.Polynomial.fit(rows, found, 1)
    width = _rough_width(
        np.arange(length) - line(rows)[:, None], (patch[rows] - dark[rows, None]) / contrast
    )
    for _ in range(2):
        offsets = (between - line(rows)[:, None]) / (3 * width + 2)
        weighted = steps * np.cos(np.pi / 2 * offsets.clip(-1, 1)) ** 2
        rise = np.maximum(weighted.sum(axis=1), contrast / 4)
        found = line(rows) + (3 * width + 2) * (weighted * offsets).sum(axis=1) / rise
        line = np.polynomial.Polynomial.fit(rows, found, 1)
    slope = float(line(1) - line(0))
    curve = np.polynomial.Polynomial.fit(rows, found, 2)  # a lens bends straight edges a little
    if (
        np.std(found - curve(rows)) > _MOST_WANDERING + width / 2
        or np.ptp(curve(rows) - line(rows)) > 2 + len(rows) / 25
    ):
        raise NoEdgeError("the edge is not straight, or there is more than one")

    across = float(np.hypot(1, slope))
    distance = (np.arange(length) - curve(np.arange(height))[:, None]) / across
    return distance, slope, width / across


def _rough_width(offsets: Reals, levels: Reals) -> float:
    """A Gaussian edge is within a quarter of its middle level for 1.35 standard deviations."""
    bins = np.rint(offsets - offsets.min()).astype(int).ravel()
    means = np.bincount(bins, levels.ravel()) / np.maximum(np.bincount(bins), 1)
    return max(np.count_nonzero(abs(means - 0.5) < 0.25) / 1.35, 0.75)


def binned(distance: Reals, level: Reals) -> tuple[Reals, Reals, Reals, float, float]:
    """Each bin's distance, level and count; the variance of distances, and scatter of levels."""
    _, bins, counts = np.unique(
        np.floor(distance / _BIN + 0.4), return_inverse=True, return_counts=True
    )
    places, levels = np.bincount(bins, distance) / counts, np.bincount(bins, level) / counts
    spread = float(np.var(distance - places[bins]))
    scatter = float(np.std(level - np.interp(distance, places, levels)))
    return places, levels, counts.astype(float), spread, scatter


def _transfer(places: Reals, profile: Reals, spread: float, radius: float) -> tuple[Reals, Reals]:
    """Along the grid or a diagonal the bins fill unevenly, so each step keeps its own length."""
    gaps, middles = np.diff(places), (places[1:] + places[:-1]) / 2
    frequencies = _FREQUENCIES[: 101 if gaps.max() > 0.55 else None]
    window = np.cos(np.pi * np.clip(abs(middles) / radius - 0.5, 0, 0.5)) ** 2
    f = frequencies[:, None]
    waves = np.exp(-2j * np.pi * f * middles) / np.sinc((f * gaps).clip(0, 0.6))
    mtf = abs((waves * (np.diff(profile) * window)).sum(axis=1))
    # Averaging within a bin is a slight blur of our own.
    return frequencies.copy(), mtf / mtf[0] * np.exp(2 * np.pi**2 * spread * frequencies**2)


def _half_point(frequencies: Reals, mtf: Reals) -> float:
    if mtf.min() >= 0.5:
        return float(frequencies[-1])
    below = int(np.argmax(mtf < 0.5))
    return float(np.interp(0.5, mtf[[below, below - 1]], frequencies[[below, below - 1]]))


def _overshoot(places: Reals, profile: Reals, width: float) -> float:
    near = profile[abs(places) < 5 * width + 3]
    return float(max(near.max() - 1, -near.min(), 0))

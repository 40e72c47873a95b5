"""Fits the profile of an edge or a line: first with a model, then freely."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, ndimage, optimize

from acutance.measure._internal import NoEdgeError, Reals
from acutance.psf._kernel import MAX_RADIUS
from acutance.psf._profile import NOT_ONE_EDGE, Profile
from acutance.psf._spreads import Spread

Rise = Callable[[Reals], Reals]

_STEP = 0.1  # pixels
_SIGNIFICANT = 12  # variances of the noise that a freer fit must remove
_LEAST_SCATTER = 0.3  # codes: rounding's
_MOST_MISFIT = 0.12  # of the contrast
_USUAL_DEPARTURE = 0.3  # from the model, from one piece to the next, over its mean density


class ProfileFit(NamedTuple):
    profile: Profile  # as much as was used
    spread: Spread
    centre: float
    sizes: Reals
    height: float
    misfit: float  # the sum of squares over the pixels

    @property
    def radius(self) -> float:
        return float(self.spread.radius(self.sizes))

    @property
    def variance(self) -> float:
        return max(self.profile.scatter, _LEAST_SCATTER) ** 2

    @property
    def relative_misfit(self) -> float:
        """What is left beyond the noise, as a share of the profile's contrast."""
        excess = max(self.misfit - self.variance * len(self.profile.places), 0)
        return float(np.sqrt(excess / self.profile.counts.sum()) / np.ptp(self.profile.levels))

    @property
    def confidence(self) -> float:
        profile = self.profile
        blurred = profile.counts[abs(profile.places - self.centre) <= self.radius + 1].sum()
        doubt = profile.scatter / np.ptp(profile.levels) / np.sqrt(blurred + 1)
        by_noise = np.interp(doubt, (0.002, 0.02), (0.97, 0.2))
        return float(by_noise * np.interp(self.relative_misfit, (0.01, _MOST_MISFIT), (1, 0.1)))

    def improves_on(self, other: "ProfileFit", by: float = _SIGNIFICANT) -> bool:
        # Pixels that are not quite as assumed leave a small misfit however little the noise.
        floor = self.profile.counts.mean() * (0.0015 * np.ptp(self.profile.levels)) ** 2
        return bool(other.misfit - self.misfit > by * (self.variance + floor))

    def rise(self, places: Reals) -> Reals:
        return self.spread.rise(places, self.sizes)


def fitted(profile: Profile, spread: Spread, start: ProfileFit | None = None) -> ProfileFit:
    """`start` is a plain disc's fit, to which `spread` adds a fringe."""
    if start is not None:
        return _fit(start.profile, spread, start.centre, start.sizes[0] * np.array([0.8, 0.4]))
    levels, places = profile.levels, profile.places
    if profile.is_line:
        weights = abs(levels - np.median(levels))
        centre = float(np.average(places, weights=(weights - weights.max() / 2).clip(0)))
    else:
        centre = places[np.argmax(abs(np.cumsum(levels - (levels.min() + levels.max()) / 2)))]
    tries = np.geomspace(0.5, np.ptp(places), 12)[:, None]
    size = min(
        tries, key=lambda each: np.square(_residuals(profile, spread, centre, each)[0]).sum()
    )
    rough = _fit(profile, spread, centre, size)
    room = min(rough.centre - places[0], places[-1] - rough.centre)
    if rough.radius > min(room, MAX_RADIUS / 1.2):
        raise NoEdgeError("the blur reaches its sides; draw it wider, with the edge in the middle")
    # Far from the edge there is only the scene's own shading to go wrong by.
    return _fit(
        profile.within(rough.centre, 2 * rough.radius + 8), spread, rough.centre, rough.sizes
    )


def measured_shares(fit: ProfileFit, pieces: Rise, extents: Reals) -> tuple[Reals | None, float]:
    """Each piece's share of the light, and the confidence.

    The shares are held to the model's as firmly as the noise calls for. They are None if the model
    fits as well as the noise allows.
    """
    profile, root = fit.profile, np.sqrt(fit.profile.counts)[:, None]
    ground = linalg.orth(root * _ground(profile))

    def columns(values: Reals) -> Reals:
        weighted = root * values.reshape(len(root), -1)
        return np.asarray(weighted - ground @ (ground.T @ weighted))

    shown = columns(fit.height * _as_shown(pieces, profile, fit.centre, fit.spread))
    levels = columns(profile.levels)[:, 0]
    fine = np.linspace(-2, 2, 400) * (fit.radius + 1)
    usual = optimize.nnls(pieces(fine), fit.rise(fine), maxiter=1000)[0]
    steps = np.diff(np.diag(extents.sum() / extents), axis=0)
    steps *= np.sqrt(fit.variance) / _USUAL_DEPARTURE
    shares: Reals = optimize.nnls(
        np.vstack([shown, steps]), np.r_[levels, steps @ usual], maxiter=1000
    )[0]
    misfit = np.square(shown @ shares - levels).sum() + len(extents) * fit.variance
    free = fit._replace(misfit=float(misfit))
    is_better = shares.any() and free.improves_on(fit)
    best = free if is_better else fit
    if best.relative_misfit > _MOST_MISFIT:
        raise NoEdgeError(NOT_ONE_EDGE)
    return shares / shares.sum() if is_better else None, best.confidence


def _fit(profile: Profile, spread: Spread, centre: float, sizes: Reals) -> ProfileFit:
    lowest = np.r_[-np.inf, np.full(len(sizes), 0.05)]
    found = optimize.least_squares(
        lambda terms: _residuals(profile, spread, terms[0], terms[1:])[0],
        np.maximum(np.r_[centre, sizes], lowest),
        bounds=(lowest, np.inf),
    )
    height = _residuals(profile, spread, found.x[0], found.x[1:])[1]
    return ProfileFit(profile, spread, found.x[0], found.x[1:], height, 2 * found.cost)


def _residuals(
    profile: Profile, spread: Spread, centre: float, sizes: Reals
) -> tuple[Reals, float]:
    """With the best height and ground; and that height."""
    shape = _as_shown(lambda places: spread.rise(places, sizes), profile, centre, spread)
    root = np.sqrt(profile.counts)
    terms = root[:, None] * np.column_stack([shape, _ground(profile)])
    amounts = np.linalg.lstsq(terms, root * profile.levels, rcond=None)[0]
    return terms @ amounts - root * profile.levels, float(amounts[0])


def _ground(profile: Profile) -> Reals:
    """A line's may slope. Beside an edge, a slope could not be told from a wider blur."""
    return np.vander(profile.places, 2 if profile.is_line else 1)


def _as_shown(rise: Rise, profile: Profile, centre: float, spread: Spread) -> Reals:
    """A rise as the profile would show it, through pixels. A line is a pixel wide."""
    softening = spread.softening + profile.is_line / 12 + 0.002
    if np.median(np.diff(profile.places)) > 0.9:  # along the grid, it shares a pixel always alike
        share = (centre - profile.places[0] + (not profile.is_line) / 2) % 1
        softening += share * (1 - share)
    else:
        softening += 1 / 6
    fine = np.arange(profile.places[0] - 3, profile.places[-1] + 3, _STEP)
    shown = ndimage.gaussian_filter1d(
        rise(fine - centre),
        np.sqrt(softening) / _STEP,
        axis=0,
        order=int(profile.is_line),
        mode="nearest",
    )
    return np.apply_along_axis(lambda each: np.interp(profile.places, fine, each), 0, shown)

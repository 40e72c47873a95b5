"""Measures the spread function from an edge or a line (Hite, 1991)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from acutance._arguments import number, one_of
from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.measure._internal import SMALLEST_SIDE, Box, Luma, Reals, checked_box
from acutance.psf import _spreads
from acutance.psf._models import disc, trail
from acutance.psf._profile import Profile, profile_of
from acutance.psf._profile_fit import fitted, measured_shares
from acutance.psf._result import Estimate, found
from acutance.psf._spec import Model

_KINDS = "defocus", "gaussian", "motion"

_MOST_OBLIQUE = 75  # degrees between the motion and the edge's normal
_LEAST_FRINGE = 1.3  # pixels soften an edge about as much, depending on where it lies
_RINGS = 12
_STRETCHES = 24


def from_edge(
    image: Pixels,
    box: Sequence[int],
    kind: Literal["defocus", "gaussian", "motion"] = "defocus",
    angle: float | None = None,
    *,
    bits: int | None = None,
) -> Estimate:
    """The blur that a straight edge shows, or a line no wider than a pixel, light or dark.

    The sizes are those of the nearest model. Where the profile departs from it by more than the
    noise, the kernel follows the profile: a disc that is dark in the middle, or a changing speed.

    Args:
        box: (x, y, width, height) around the one edge, with an even area beyond the blur each side.
        kind: "defocus" and "gaussian" take the blur to be the same in every direction.
        angle: Of the motion, in degrees anticlockwise. It must cross the edge.
        bits: The significant bits of uint16 samples, by default 16.

    Returns:
        The blur's size and kernel.

    Raises:
        ValueError: The box holds no usable edge, or the motion runs along it.
    """
    one_of("kind", kind, _KINDS)
    if (kind == "motion") != (angle is not None):
        raise ArgumentError(
            "kind='motion' needs the motion's angle: one edge does not show it"
            if angle is None
            else f"an angle is for kind='motion', not {kind!r}"
        )
    profile = _profile_in(image, box, bits)
    if angle is None:
        return _round(profile, kind)
    return _motion(profile, number("angle", angle, -math.inf) % 180)


def guessed_from_edge(image: Pixels, box: Box, bits: int | None, is_motion: bool) -> Estimate:
    """Of the kind whose profile fits best. One edge cannot show a motion's angle."""
    profile = _profile_in(image, box, bits)
    spreads = {"defocus": _spreads.disc, "gaussian": _spreads.gaussian, "motion": _spreads.motion}
    kind = "motion" if is_motion else min(_KINDS, key=lambda each: _misfit(profile, spreads[each]))
    if kind != "motion":
        return _round(profile, kind)
    across = _motion(profile, profile.normal % 180)
    note = f"{across.note}, if it runs straight across the edge"
    return replace(across, note=note, confidence=min(across.confidence, 0.45))


def _misfit(profile: Profile, spread: _spreads.Spread) -> float:
    fit = fitted(profile, spread)
    return fit.misfit - fit.variance * len(fit.profile.places)


def _profile_in(image: Pixels, box: Sequence[int], bits: int | None) -> Profile:
    luma = Luma(image, bits)
    x, y, width, height = checked_box(box, luma.width, luma.height, SMALLEST_SIDE)
    return profile_of(luma[y : y + height, x : x + width])


def _round(profile: Profile, kind: str) -> Estimate:
    """Rings stand for the transfer function turned about the origin, with its sign kept."""
    if kind == "gaussian":
        fit = fitted(profile, _spreads.gaussian)
        model = Model.measured("gaussian", sigma=fit.sizes[0])
    else:
        fit = fitted(profile, _spreads.disc)
        fringed = fitted(profile, _spreads.fringed_disc, start=fit)
        fit = fringed if fringed.sizes[1] > _LEAST_FRINGE and fringed.improves_on(fit, 3) else fit
        model = Model.measured("disc", **dict(zip(("radius", "fringe"), fit.sizes, strict=False)))
    radius = 1.15 * fit.radius + 0.5
    radii = np.linspace(0, radius, min(_RINGS, math.ceil(2 * radius)) + 1)
    shares, confidence = measured_shares(fit, partial(_spreads.rings, radii), np.diff(radii**2))
    if shares is None:
        return found(model, confidence)
    # A ring is a disc less the next smaller one.
    weights = -np.diff(np.r_[shares / np.diff(radii**2), 0]) * radii[1:] ** 2
    side = len(disc(radius))
    discs = (np.pad(each, (side - len(each)) // 2) for each in map(disc, radii[1:]))
    kernel = np.tensordot(weights, list(discs), 1).clip(0)
    return found(model, confidence, kernel / kernel.sum())


def _motion(profile: Profile, angle: float) -> Estimate:
    foreshortening = math.cos(math.radians(angle - profile.normal))
    if abs(foreshortening) < math.cos(math.radians(_MOST_OBLIQUE)):
        raise ArgumentError(
            f"motion at {angle:.0f} degrees runs along this edge, which lies at "
            f"{round(profile.normal + 90) % 180} degrees, and so does not blur it: "
            "choose an edge that the motion crosses"
        )
    fit = fitted(profile, _spreads.motion)
    model = Model.measured("motion", length=fit.sizes[0] / abs(foreshortening), angle=angle)
    radius = 1.15 * fit.radius + 0.5
    ends = np.linspace(-radius, radius, min(_STRETCHES, math.ceil(2 * radius)) + 1)
    shares, confidence = measured_shares(fit, partial(_spreads.stretches, ends), np.diff(ends))
    confidence *= float(np.interp(abs(foreshortening), (0.25, 0.7), (0.5, 1)))
    if shares is None:
        return found(model, confidence)
    weights: Reals = shares.repeat(32)
    along = 2 * radius / foreshortening * ((np.arange(len(weights)) + 0.5) / len(weights) - 0.5)
    along -= np.average(along, weights=weights)
    return found(model, confidence, trail(along, weights, angle))

"""Lays a frame on the template, and says how much each of its samples is to count."""

from typing import NamedTuple

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._exposure import exposed_alike
from acutance.fusion._flow import flowed
from acutance.fusion._planes import Codes, grid_of, luma_of, sampled, smooth
from acutance.fusion._rigid import mapped
from acutance.fusion._template import FINE, TO_FINE, Template
from acutance.fusion._tracking import Sighting

LEAST_NOISE = 0.1  # a variance: about that of rounding to 8 bits

_PATCH = 1.5  # the sigma over which a misfit is judged, in pixels
_CUTOFF = 8.0  # times the expected variance, from which a sample counts nothing
# Among samples that do not fit, within that sigma, one that does is likely to do so by chance.
_AROUND, _BY_CHANCE = 4.0, 5.0
_CHROMA = 0.3
_OFFSET, _OFFSET_PATCH = 6.0, 2.4  # a faint thing in front shows in the mean, where noise cancels
_NOISIEST = 3.0  # times the usual variance; more is taken for misfit
_SOFTNESS_WINDOW = 8.0  # times the blur
_MOST_SOFTNESS = -1.0, 0.5  # that is not taken for misfit
_PROBES_A_SIDE = 160


class Rules(NamedTuple):
    noise: float | None  # the variance of a usual frame, once that is known
    preference: float  # for sharp patches; with 0 they count like soft ones


class Probes(NamedTuple):
    """A frame's, on a coarse grid of the reference's pixels, to compare it with other frames."""

    fit: Pixels
    error: Pixels
    flow: Pixels  # beyond the rigid map, in the reference's pixels


class Weighed(NamedTuple):
    places: Pixels  # in the template
    weights: Pixels
    residual: Pixels
    noise: float  # its variance
    share: float  # of the template's detail, that it shows and fits
    novelty: float  # 0 if its samples lie on the reference's, and about 1 if anywhere between
    probes: Probes


def weighed(sighting: Sighting, template: Template, codes: Codes, rules: Rules) -> Weighed:
    planes, measured = sighting.window.planes(codes)
    fit = template.level.fit(luma_of(planes), sighting.homography)
    onto = TO_FINE @ (fit.homography if fit else sighting.homography)
    rigid = mapped(grid_of(planes.shape), onto)
    residual = exposed_alike(planes, sampled(template.planes, rigid), template.covers(rigid))
    del planes
    luma = luma_of(residual).copy()
    places = flowed(template, luma, onto, rigid)
    residual -= sampled(template.planes, places)
    spots = mapped(probe_grid(template.luma.shape), np.linalg.inv(onto))
    flow = (sampled(places, spots) - sampled(rigid, spots)) / FINE
    del rigid
    known = (measured & template.covers(places)).astype(np.float32)

    error = luma_of(residual) * known
    weights = known.copy()
    if rules.preference:
        softness, softening = _softness(error, luma - luma_of(residual), known, template.blur)
        error -= softness.clip(*_MOST_SOFTNESS) * softening
        weights *= cv2.exp(-rules.preference * softness.clip(_MOST_SOFTNESS[0]))
        del softness, softening
    misfit = _misfit(error, residual, known)
    own = _noise_in(misfit, known)
    usual = rules.noise or own
    slack = template.slack_at(places)
    misfit = np.maximum(misfit, _OFFSET * np.square(smooth(error, _OFFSET_PATCH)))
    misfit /= _CUTOFF * (min(own, _NOISIEST * usual) + slack)
    fits = np.square(np.maximum(1 - misfit, 0))
    fits *= np.maximum(1 - _BY_CHANCE * smooth((misfit > 1).astype(np.float32), _AROUND), 0)
    weights *= fits * min(usual / own, 1)

    detail, some = (slack * known)[::3, ::3], np.s_[::3, ::3]
    share = float((fits[some] * detail).sum() / (detail.sum() + 1e-9))
    between = np.square(np.sin(np.pi / FINE * (places[some] - (FINE - 1) / 2)))
    novelty = float(((between[..., 0] + between[..., 1]) * detail).sum() / (detail.sum() + 1e-9))
    probes = Probes(cv2.remap(fits, spots, None, cv2.INTER_LINEAR), sampled(error, spots), flow)
    return Weighed(places, weights, residual, own, share, novelty, probes)


def probe_grid(shape: tuple[int, ...]) -> Pixels:
    """The middles of equal cells of a template."""
    step = max(max(shape) / _PROBES_A_SIDE, 3 * FINE)
    counts = [max(round(side / step), 1) for side in shape]
    steps = np.array([shape[1] / counts[1], shape[0] / counts[0]], np.float32)
    return np.asarray((grid_of(tuple(counts)) + 0.5) * steps - 0.5)


def _softness(error: Pixels, scene: Pixels, known: Pixels, blur: float) -> tuple[Pixels, Pixels]:
    """How much softer than the scene each patch is; and the error that a softness of 1 makes.

    At 1, a patch has the scene's blur twice. Noise does not pass for sharpness, as it would in a
    frame's own detail. A patch with little to tell goes by its frame.
    """
    softening = smooth(smooth(scene, blur) - scene, blur / 2) * known
    power, match = (
        smooth(cv2.pyrDown(softening * each), _SOFTNESS_WINDOW * blur / 2)
        for each in (softening, error)
    )
    usual = float(power.mean()) + 1e-6
    softness = (match + 0.1 * float(match.mean())) / (power + 0.1 * usual)
    return cv2.pyrUp(softness, dstsize=error.shape[::-1]), softening


def _misfit(error: Pixels, residual: Pixels, known: Pixels) -> Pixels:
    squares = np.square(error)
    if residual.shape[2] == 3:
        colour = luma_of(residual * residual) - np.square(luma_of(residual))
        squares += _CHROMA * colour * known
    return np.asarray(smooth(squares, _PATCH) / (smooth(known, _PATCH) + 1e-3))


def _noise_in(misfit: Pixels, known: Pixels) -> float:
    """Black sky and clipped lights have none, and are passed over."""
    some = misfit[::3, ::3]
    some = some[(known[::3, ::3] > 0) & (some > LEAST_NOISE / 2)]
    return max(float(np.median(some)), LEAST_NOISE) if some.size else LEAST_NOISE

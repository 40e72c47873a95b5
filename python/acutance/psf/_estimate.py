"""Decides what blur a picture has: the models and a free-form kernel compete."""

from dataclasses import replace
from typing import Literal

import numpy as np

from acutance._arguments import one_of
from acutance._pixels import Pixels
from acutance.measure._internal import Box, Luma, between_bars, cut
from acutance.psf._modelled import modelled
from acutance.psf._result import KINDS, UNSURE, Estimate, found, misfit, model_of, shaken
from acutance.psf._shake._page import Page
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._regions import kernels_by_region
from acutance.psf._shake._search import SMALLEST_SIDE, Search
from acutance.psf._shake._streaks import streak_of_lights
from acutance.psf._spec import Model

Wanted = Literal["defocus", "motion", "gaussian", "shake"]

_SURE = 0.9
# The judge's gains, in nats a pixel.
_LEAST_GAIN = 0.0025
_LEAST_IF_CRISP = 0.015
_LEAD = 0.004  # that a free-form kernel needs over a model that fits
_LEAST_FOR_A_MISFIT = 0.008  # a model that the spectrum did not bear out
_BEYOND_DOUBT = 0.03
_CONFIDENCES = (_LEAST_GAIN, 0.005, 0.012, _BEYOND_DOUBT), (0.35, 0.5, 0.8, 0.95)
_GATHERED = 1.23  # sharpening alone gathers a page's ink by less
_CORES = 0.7, 0.5  # of a region's sides


def estimate(image: Pixels, *, bits: int | None = None, kind: Wanted | None = None) -> Estimate:
    """The blur of a picture: defocus, straight motion, a Gaussian, or camera shake of any shape.

    For one moving object, pass a crop. A model may span up to about a quarter of the picture's
    shorter side, and 512 pixels at most; the least is a radius of 2, a length of 4 or a sigma of 1.
    Shake may span a third of that side, and about 100 pixels at most.

    Args:
        bits: The significant bits of uint16 samples, by default 16.
        kind: Look only for this kind. A sharp picture still has none.
    """
    if kind is not None:
        one_of("kind", kind, KINDS)
    return _estimate(image, bits, kind, is_suspect=kind == "shake")


def estimate_in(
    image: Pixels, region: Box | None, bits: int | None, kind: Wanted | None
) -> Estimate:
    """A box around a moving object takes in sharp background too, but its middle does not."""
    if region is None:
        return estimate(image, bits=bits, kind=kind)
    x, y, width, height = region
    best = _estimate(cut(image, region), bits, kind, is_suspect=True)
    for share in _CORES:
        if best.kind != "none" and best.confidence >= _SURE:
            break
        across, down = (round(side * (1 - share) / 2) for side in (width, height))
        core = x + across, y + down, width - 2 * across, height - 2 * down
        inner = _estimate(cut(image, core), bits, kind, is_suspect=True)
        # Any smooth patch passes for a Gaussian.
        is_clear = inner.kind not in ("none", "gaussian") and inner.confidence >= UNSURE
        if is_clear and (best.kind == "none" or inner.confidence > best.confidence):
            best = inner if inner.kernels is None else shaken(inner.kernel, inner.confidence)
    return best


def _estimate(
    image: Pixels, bits: int | None, kind: Wanted | None, *, is_suspect: bool
) -> Estimate:
    """A picture that `is_suspect` is searched for shake even if it has crisp edges."""
    image = cut(image, between_bars(Luma(image, bits)))
    luma = Luma(image, bits)
    so_far, is_final, may_be_shaken = modelled(image, bits, None if kind == "shake" else kind)
    if kind == "shake" and so_far.kind != "none":
        so_far = replace(misfit(model_of(so_far)), note="a blur that does not fit any one shake")
    is_final |= so_far.kind != "none" and so_far.confidence >= _SURE
    if is_final or kind not in (None, "shake") or min(luma.width, luma.height) < SMALLEST_SIDE:
        return so_far
    rival = None if kind == "shake" else _rival_in(so_far)
    return _with_free_form(luma, so_far, rival, is_suspect=is_suspect or may_be_shaken)


def _with_free_form(
    luma: Luma, so_far: Estimate, rival: Model | None, *, is_suspect: bool
) -> Estimate:
    pyramid, looks_sharp = Pyramid.of(luma), so_far.kind == "none" and so_far.fits
    # A night scene's streaks are crisp, so it may pass for sharp.
    by_lights = (streak := streak_of_lights(pyramid)) and shaken(*streak)
    if looks_sharp and (by_lights or not is_suspect):
        return by_lights or so_far

    search, page = Search(pyramid), Page.of(pyramid)
    shake = search.run(is_crisp=looks_sharp and so_far.confidence >= _SURE)
    if by_lights and (shake is None or shake.gain < _BEYOND_DOUBT):
        return by_lights
    gathering = page.gathering(shake.kernel) if page and shake else 1
    if page and (by_ink := _from_print(page, gathering)):
        return by_ink
    if shake is None or (page and looks_sharp and gathering < _GATHERED):
        return so_far
    if rival:
        lead = search.lead(shake.kernel, rival.kernel())
        if so_far.fits and lead < _LEAD:
            return so_far
        # Print has a spectrum of its own, which makes a right model seem not to fit.
        is_borne_out = page and page.gathering(rival.kernel()) >= gathering
        allowed = 2 * _LEAD if is_borne_out and not so_far.fits else 0
        if lead < allowed and shake.gain - lead >= _LEAST_FOR_A_MISFIT:
            return found(rival, _confidence(shake.gain - lead))
    regional = kernels_by_region(luma, shake)
    kernels, gain = (
        (regional.kernels, shake.gain + regional.gain) if regional else (None, shake.gain)
    )
    least = _LEAST_IF_CRISP if looks_sharp else _LEAST_GAIN
    return shaken(shake.kernel, _confidence(gain), kernels) if gain >= least else so_far


def _from_print(page: Page, to_beat: float) -> Estimate | None:
    if (kernel := page.kernel()) is None:
        return None
    gathering = page.gathering(kernel)
    if gathering < max(_GATHERED, to_beat + 0.1):
        return None
    return shaken(kernel, np.interp(gathering, (_GATHERED, 1.4), (0.6, 0.9)))


def _rival_in(estimate: Estimate) -> Model | None:
    """The model that was found, or else the nearest; but a Gaussian is near to anything."""
    model = model_of(estimate)
    return model if model and (estimate.fits or model.name != "gaussian") else None


def _confidence(gain: float) -> float:
    return float(np.interp(gain, *_CONFIDENCES))

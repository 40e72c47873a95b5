"""Decides between the free-form kernels that a picture yields and what the models made of it."""

import numpy as np

from acutance.measure._internal import Luma
from acutance.psf._result import SURE, Estimate, found, shaken
from acutance.psf._shake._page import Page
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._regions import kernels_by_region
from acutance.psf._shake._search import Search
from acutance.psf._shake._streaks import streak_of_lights
from acutance.psf._spec import Model

# The scorer's gains, in nats a pixel.
_LEAST_GAIN = 0.0025
_LEAST_TO_OVERRULE = 0.014  # a finding of a model, or of no blur
_A_GUESS = 0.3  # a confidence that needs no overruling
_LEAD = 0.004  # that a free-form kernel needs over a model that fits
_LEAST_FOR_A_MISFIT = 0.008  # a model that the spectrum did not bear out
_BEYOND_DOUBT = 0.03
_CONFIDENCES = (_LEAST_GAIN, 0.005, 0.012, _BEYOND_DOUBT), (0.35, 0.5, 0.8, 0.95)
_GATHERED = 1.23  # sharpening alone gathers a page's ink by less


def decided(luma: Luma, so_far: Estimate, rival: Model | None, *, is_suspect: bool) -> Estimate:
    """`so_far` stands unless something does better. `rival` is its model, or the nearest one."""
    pyramid, looks_sharp = Pyramid.of(luma), so_far.kind == "none" and so_far.fits
    # A night scene's streaks are crisp, so it may pass for sharp.
    by_lights = (streak := streak_of_lights(pyramid)) and shaken(*streak)
    if looks_sharp and (by_lights or not is_suspect):
        return by_lights or so_far

    search, page = Search(pyramid), Page.of(pyramid)
    shake = search.run(is_crisp=looks_sharp and so_far.confidence >= SURE)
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
    kernels, more = kernels_by_region(luma, shake) or (None, 0)
    gain = shake.gain + more
    least = _LEAST_TO_OVERRULE if looks_sharp or so_far.confidence > _A_GUESS else _LEAST_GAIN
    return shaken(shake.kernel, _confidence(gain), kernels) if gain >= least else so_far


def _from_print(page: Page, to_beat: float) -> Estimate | None:
    if (kernel := page.kernel()) is None:
        return None
    gathering = page.gathering(kernel)
    if gathering < max(_GATHERED, to_beat + 0.1):
        return None
    return shaken(kernel, np.interp(gathering, (_GATHERED, 1.4), (0.6, 0.9)))


def _confidence(gain: float) -> float:
    return float(np.interp(gain, *_CONFIDENCES))

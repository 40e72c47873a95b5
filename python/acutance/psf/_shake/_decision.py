"""Lets the judge choose among a model and the free-form kernels that a picture yields."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy import ndimage

from acutance.measure._internal import Luma
from acutance.psf._kernel import Kernel, stacked
from acutance.psf._result import SURE, UNSURE, Estimate, found, misfit, shaken
from acutance.psf._shake._judge import Judge, Score
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._regions import kernels_by_region
from acutance.psf._shake._search import Search
from acutance.psf._shake._streaks import streak_of_lights
from acutance.psf._shake._trail import aligned
from acutance.psf._spec import Model

# The judge's chances of a clear gain.
_WORTHWHILE = 0.75
_IF_IT_LOOKS_SHARP = 0.93
_HARMFUL = 0.05
_FINAL = 0.5  # the finality that ends the search
_LEAD = 0.4  # in gain, that a free-form kernel needs over a model
_ALIKE = 0.85  # the correlation from which a kernel is still described by the model


def decided(
    luma: Luma, so_far: Estimate, model: Model | None, *, is_suspect: bool, is_quick: bool
) -> Estimate:
    """`so_far` stands unless something does better. `model` is its own, or the nearest one.

    One that `is_quick` tries only the likeliest search.
    """
    pyramid, looks_sharp = Pyramid.of(luma), so_far.kind == "none" and so_far.fits
    # A night scene's streaks are crisp, so it may pass for sharp.
    streak = None if so_far.confidence >= SURE and not looks_sharp else streak_of_lights(pyramid)
    if looks_sharp and not is_suspect and streak is None:
        return so_far
    judge = Judge(pyramid)
    plain = model and judge.score(model.kernel())
    best = plain and plain._replace(gain=plain.gain + _LEAD)
    searches = () if looks_sharp and not is_suspect else _searches(pyramid, so_far, model)
    if streak is not None:
        best = _better(best, judge.score(streak))
    for kernel in islice(searches, 1 if is_quick else None):
        best = _better(best, judge.score(kernel))
        if best.chance >= _WORTHWHILE and best.finality >= _FINAL:
            break
    assert best is not None
    if best.chance < (_IF_IT_LOOKS_SHARP if looks_sharp else _WORTHWHILE):
        is_harmful = plain and plain.chance < _HARMFUL and so_far.confidence < UNSURE
        return misfit(model) if is_harmful and so_far.kind in ("motion", "defocus") else so_far
    if model and _likeness(best.kernel, model.kernel()) >= _ALIKE:
        return found(model, so_far.confidence if so_far.fits else best.chance, best.kernel)
    kernels = None if is_quick else kernels_by_region(luma, best.kernel)
    return shaken(best.kernel, min(best.chance, 0.99), kernels)


def _searches(pyramid: Pyramid, so_far: Estimate, model: Model | None) -> Iterator[Kernel]:
    """Real motion is never quite a line, nor a lens quite a disc."""
    search = Search(pyramid)
    others = search.afresh()
    if so_far.confidence < UNSURE or model is None or model.name == "gaussian":
        yield next(others)
    if model and model.name != "gaussian":
        yield search.started_from(model.kernel())
    if so_far.kind == "none" or so_far.confidence < SURE:
        yield from others


def _better(one: Score | None, other: Score) -> Score:
    return one if one and one.gain >= other.gain else other


def _likeness(one: Kernel, other: Kernel) -> float:
    pair = np.pad(stacked([aligned(one, other), other]), [(0, 0), (3, 3), (3, 3)])
    a, b = ndimage.gaussian_filter(pair, (0, 1, 1))
    return float(np.vdot(a, b) / (np.linalg.norm(a) * np.linalg.norm(b)))

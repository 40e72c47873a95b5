"""Lets the judge choose among a model and the free-form kernels that a picture yields."""

from collections.abc import Iterator
from itertools import islice

from acutance.measure._internal import Luma
from acutance.psf._kernel import Kernel, extent_of
from acutance.psf._result import SURE, UNSURE, Estimate, found, misfit, shaken
from acutance.psf._shake._judge import Judge, Score
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._regions import kernels_by_region
from acutance.psf._shake._search import Search
from acutance.psf._shake._streaks import streak_of_lights
from acutance.psf._shake._trail import likeness
from acutance.psf._spec import Model

# The judge's chance of a clear gain that is needed: for a picture that is plainly blurred, for one
# that a model suits, and for one that looks sharp.
_IF_BLURRED, _IF_MODELLED, _IF_SHARP = 0.7, 0.8, 0.9
_IF_UNEVEN, _MOST_REGIONS = 0.25, 0.55  # or that share of the regions finds kernels of its own
_IF_A_MODEL = 0.6  # which is not the luckiest of many
# A kernel that the spectrum or the lights bear out is kept down to these. The judge takes clipped
# lights for ripples.
_HARMFUL_MODEL, _HARMFUL_STREAK = 0.05, 0.015
_GOOD, _FINAL = 0.8, 0.5  # the chance and the finality that end the search
LONG = 72  # pixels, from which the judge is content with a part of the trail
_LEAD = 0.4  # in gain, that a search needs over a sure model or a streak
# The correlation from which a model still describes a kernel: one that began as it, and any other.
_DESCENDED, _ALIKE = 0.87, 0.94


def decided(
    luma: Luma, so_far: Estimate, model: Model | None, *, is_suspect: bool, is_quick: bool
) -> Estimate:
    """`so_far` stands unless something does better. `model` is its own, or the nearest one.

    One that `is_quick` tries only the likeliest search.
    """
    pyramid, is_modelled = Pyramid.of(luma), so_far.kind != "none"
    is_sure = is_modelled and so_far.confidence >= SURE
    if is_sure and (is_quick or so_far.kind != "motion"):
        return so_far
    # A night scene's streaks are crisp, so it may pass for sharp.
    streak = None if is_sure else streak_of_lights(pyramid)
    is_blurred = streak is not None or not so_far.fits
    if not (is_blurred or is_modelled or is_suspect):
        return so_far

    judge = Judge(pyramid, streak)
    plain = judge.score(model.kernel()) if model else None
    drawn = None if streak is None else judge.score(streak)
    given = (plain, _LEAD * is_sure), (drawn, _LEAD)
    scores = [each._replace(gain=each.gain + lead) for each, lead in given if each]
    line = plain if so_far.kind != "gaussian" and model and model.name == "motion" else None
    searches = _searches(Search(pyramid), line, is_likely=is_sure)
    most = 1 if is_quick or is_sure else None
    if drawn and not is_modelled:  # edges that are as crisp as the streaks mislead a search
        most = 0 if so_far.fits else 1 if drawn.chance >= UNSURE else most
    descendant = None
    for kernel, is_descendant in islice(searches, most):
        scores.append(judge.score(kernel))
        descendant = kernel if is_descendant else descendant
        best = max(scores, key=_gain)
        if best.chance >= _GOOD and best.finality >= _FINAL and extent_of(best.kernel) < LONG:
            break

    best = max(scores, key=_gain)
    if best.chance < (_IF_BLURRED if is_blurred else _IF_MODELLED if is_modelled else _IF_SHARP):
        if model and plain and plain.chance >= _IF_A_MODEL and not so_far.fits:
            return found(model, plain.chance)
        if drawn and drawn.chance >= _HARMFUL_STREAK:
            return shaken(drawn.kernel, max(drawn.chance, UNSURE))
        if best.chance >= _IF_UNEVEN and not is_quick:
            kernels = kernels_by_region(luma, best.kernel, least_share=_MOST_REGIONS)
            if kernels is not None:
                return shaken(best.kernel, _IF_BLURRED, kernels)
        is_harmful = plain and plain.chance < _HARMFUL_MODEL and so_far.confidence < UNSURE
        return misfit(model) if is_harmful and so_far.kind in ("motion", "defocus") else so_far
    if plain and best.kernel is plain.kernel and is_modelled:
        return so_far
    confidence, needed = min(best.chance, 0.99), _DESCENDED if best.kernel is descendant else _ALIKE
    if model and likeness(best.kernel, model.kernel()) >= needed:
        if so_far.kind in ("defocus", "gaussian"):
            return so_far
        return found(model, so_far.confidence if is_sure else confidence, best.kernel)
    is_even = is_quick or best.kernel is streak
    return shaken(
        best.kernel, confidence, None if is_even else kernels_by_region(luma, best.kernel)
    )


def _searches(
    search: Search, line: Score | None, *, is_likely: bool
) -> Iterator[tuple[Kernel, bool]]:
    """With whether each began as the line, which real motion never quite is."""
    others = ((each, False) for each in search.afresh())
    if line:
        if not is_likely and line.chance < UNSURE:
            yield next(others)
        yield search.started_from(line.kernel), True
    yield from others


def _gain(score: Score) -> float:
    return score.gain

"""Lets the judge choose among a model and the free-form kernels that a picture yields."""

from collections.abc import Iterator
from itertools import islice

from acutance.measure._internal import Luma
from acutance.psf._kernel import Kernel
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
_IF_BLURRED, _IF_MODELLED, _IF_SHARP = 0.7, 0.8, 0.93
_HARMFUL = 0.05
_GOOD, _FINAL = 0.8, 0.6  # the chance and the finality that end the search
_LEAD = 0.4  # in gain, that a free-form kernel needs over a model that is beyond doubt
# The correlation from which a model still describes a kernel: one that began as it, and any other.
_DESCENDED, _ALIKE = 0.7, 0.94


def decided(
    luma: Luma, so_far: Estimate, model: Model | None, *, is_suspect: bool, is_quick: bool
) -> Estimate:
    """`so_far` stands unless something does better. `model` is its own, or the nearest one.

    One that `is_quick` tries only the likeliest search.
    """
    pyramid, is_modelled = Pyramid.of(luma), so_far.kind != "none"
    is_sure = is_modelled and so_far.confidence >= SURE
    # A night scene's streaks are crisp, so it may pass for sharp.
    streak = None if is_sure else streak_of_lights(pyramid)
    is_blurred = streak is not None or not so_far.fits
    if not (is_blurred or is_modelled or is_suspect):
        return so_far

    judge, own = Judge(pyramid, streak), model and model.kernel()
    scores = [judge.score(each) for each in (own, streak) if each is not None]
    plain, descendant = scores[0] if model else None, None
    if plain:
        scores[0] = plain._replace(gain=plain.gain + _LEAD * is_sure)
    start = own if model and model.name == "motion" else None
    is_promising = is_sure or bool(plain and plain.chance >= UNSURE)
    searches = _searches(Search(pyramid), streak, start, starts_there=is_promising)
    for kernel, is_descendant in islice(searches, 1 if is_quick else None):
        scores.append(judge.score(kernel))
        descendant = kernel if is_descendant else descendant
        best = max(scores, key=_gain)
        if is_sure or (best.chance >= _GOOD and best.finality >= _FINAL):
            break

    if best.chance < (_IF_BLURRED if is_blurred else _IF_MODELLED if is_modelled else _IF_SHARP):
        is_harmful = plain and plain.chance < _HARMFUL and so_far.confidence < UNSURE
        return misfit(model) if is_harmful and so_far.kind in ("motion", "defocus") else so_far
    if best.kernel is own and is_modelled:
        return so_far
    confidence = min(best.chance, 0.99)
    if model and likeness(best.kernel, model.kernel()) >= (
        _DESCENDED if best.kernel is descendant else _ALIKE
    ):
        return found(model, so_far.confidence if is_sure else confidence, best.kernel)
    return shaken(
        best.kernel, confidence, None if is_quick else kernels_by_region(luma, best.kernel)
    )


def _searches(
    search: Search, streak: Kernel | None, model: Kernel | None, *, starts_there: bool
) -> Iterator[tuple[Kernel, bool]]:
    """With whether each began as the model: real motion is never quite a line."""
    others = ((each, False) for each in search.afresh())
    if streak is not None:
        yield search.started_from(streak), False
    if not starts_there:
        yield next(others)
    if model is not None:
        yield search.started_from(model), True
    yield from others


def _gain(score: Score) -> float:
    return score.gain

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
_LEAD = 0.4  # in gain, that a search needs over a round or sure model, or a streak
# The correlation from which a model still describes a kernel: one that began as it, and any other.
_DESCENDED, _ALIKE = 0.87, 0.94


def decided(
    luma: Luma, so_far: Estimate, model: Model | None, *, is_suspect: bool, is_quick: bool
) -> Estimate:
    """`so_far` stands unless something does better. `model` is its own, or the nearest one.

    One that `is_quick` tries only the likeliest search.
    """
    if _is_sure(so_far) and (is_quick or so_far.kind != "motion"):
        return so_far
    pyramid = Pyramid.of(luma)
    # A night scene's streaks are crisp, so it may pass for sharp.
    streak = None if _is_sure(so_far) else streak_of_lights(pyramid)
    if streak is not None or not so_far.fits:
        needed = _IF_BLURRED
    elif so_far.kind != "none":
        needed = _IF_MODELLED
    elif is_suspect:
        needed = _IF_SHARP
    else:
        return so_far
    contest = _Contest(luma, pyramid, so_far, model, streak, is_quick=is_quick)
    best = contest.winner()
    return contest.described(best) if best.chance >= needed else contest.in_place_of(best)


class _Contest:
    def __init__(
        self,
        luma: Luma,
        pyramid: Pyramid,
        so_far: Estimate,
        model: Model | None,
        streak: Kernel | None,
        *,
        is_quick: bool,
    ) -> None:
        self._luma, self._so_far, self._model, self._is_quick = luma, so_far, model, is_quick
        self._judge, self._search = Judge(pyramid, streak), Search(pyramid)
        self._plain = self._judge.score(model.kernel()) if model else None
        self._streak = None if streak is None else self._judge.score(streak)
        self._descendant: Kernel | None = None

    def winner(self) -> Score:
        is_round = self._so_far.kind in ("defocus", "gaussian")
        backing = self._so_far.confidence * (is_round or _is_sure(self._so_far))
        given = (self._plain, _LEAD * backing), (self._streak, _LEAD)
        scores = [each._replace(gain=each.gain + lead) for each, lead in given if each]
        for kernel in islice(self._searched(), self._most_searches()):
            scores.append(self._judge.score(kernel))
            best = max(scores, key=_gain)
            if best.chance >= _GOOD and best.finality >= _FINAL and extent_of(best.kernel) < LONG:
                break
        return max(scores, key=_gain)

    def described(self, best: Score) -> Estimate:
        """By the model's kind and figures, if it is still like that."""
        so_far, model, kernel = self._so_far, self._model, best.kernel
        confidence = min(best.chance, 0.99)
        needed = _DESCENDED if kernel is self._descendant else _ALIKE
        if model and self._plain and likeness(kernel, self._plain.kernel) >= needed:
            is_refined = kernel is not self._plain.kernel and so_far.kind == "motion"
            if so_far.kind != "none" and not is_refined:
                return so_far
            return found(model, so_far.confidence if _is_sure(so_far) else confidence, kernel)
        is_even = self._is_quick or (self._streak and kernel is self._streak.kernel)
        return shaken(
            kernel, confidence, None if is_even else kernels_by_region(self._luma, kernel)
        )

    def in_place_of(self, best: Score) -> Estimate:
        """What has other evidence for it, where the judge is not convinced."""
        so_far, plain, streak = self._so_far, self._plain, self._streak
        if self._model and plain and plain.chance >= _IF_A_MODEL and not so_far.fits:
            return found(self._model, plain.chance)
        if streak and streak.chance >= _HARMFUL_STREAK:
            return shaken(streak.kernel, max(streak.chance, UNSURE))
        if best.chance >= _IF_UNEVEN and not self._is_quick:
            kernels = kernels_by_region(self._luma, best.kernel, least_share=_MOST_REGIONS)
            if kernels is not None:
                return shaken(best.kernel, _IF_BLURRED, kernels)
        is_harmful = plain and plain.chance < _HARMFUL_MODEL and so_far.confidence < UNSURE
        return (
            misfit(self._model) if is_harmful and so_far.kind in ("motion", "defocus") else so_far
        )

    def _most_searches(self) -> int | None:
        if self._streak and self._so_far.kind == "none":
            if self._so_far.fits:  # edges that are as crisp as the streaks mislead a search
                return 0
            if self._streak.chance >= UNSURE:
                return 1
        return 1 if self._is_quick or _is_sure(self._so_far) else None

    def _searched(self) -> Iterator[Kernel]:
        """One search starts from a line, which real motion never quite is."""
        others, line = self._search.afresh(), self._plain
        if line and self._model and self._model.name == "motion":
            if line.chance < UNSURE and not _is_sure(self._so_far):
                yield next(others)
            self._descendant = self._search.started_from(line.kernel)
            yield self._descendant
        yield from others


def _is_sure(estimate: Estimate) -> bool:
    return estimate.kind != "none" and estimate.confidence >= SURE


def _gain(score: Score) -> float:
    return score.gain

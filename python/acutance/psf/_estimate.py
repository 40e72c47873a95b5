"""Decides what blur a picture has."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from acutance import measure
from acutance._pixels import Pixels
from acutance.measure._internal import Luma, between_bars, cut
from acutance.psf._evidence import SMALLEST_SIDE, Evidence
from acutance.psf._kernel import MAX_RADIUS
from acutance.psf._result import Estimate, found, misfit, nothing
from acutance.psf._spec import Model

_REDUCTIONS = 2, 4, 8
_SMALLEST_REDUCED = 200
_SHORT = 16  # pixels
_CRISP = 0.6  # by `measure.blur`, as is the next
_SOFT = 0.85
_SURE = 0.9
_LEAST_CONFIDENCE = 0.15
_MOST_UNEXPLAINED = 0.07  # photos leave up to 0.06, and shake 0.08 or more


def estimate(image: Pixels, *, bits: int | None = None) -> Estimate:
    """The kind and size of a picture's blur, from the zeros in its spectrum.

    It takes the blur to be the same all over: for one moving object, pass a crop. A blur may span
    up to about a quarter of the picture's shorter side, and 512 pixels at most. The least that it
    finds is a radius of 2, a length of 4 or a sigma of 1.

    Args:
        bits: The significant bits of uint16 samples, by default 16.
    """
    image = cut(image, between_bars(Luma(image, bits)))
    luma = Luma(image, bits)
    if min(luma.width, luma.height) < SMALLEST_SIDE:
        return nothing(f"no blur that can be told: that takes {SMALLEST_SIDE} pixels each way")
    softness = measure.blur(image, bits=bits)
    if 0 < softness < _SOFT and _is_soft_one_way(luma):
        softness = _SOFT
    finest, best, confidence = None, None, 0.0
    for evidence in _at_each_scale(image, bits, min(luma.width, luma.height)):
        finest = finest or evidence
        if (trust := _trust_in_zeros(evidence, softness)) > confidence:
            best, confidence = evidence.model, trust
        if confidence >= _SURE:
            break
    if best and confidence >= _LEAST_CONFIDENCE:
        if max(best.sizes.get("radius", 0), best.sizes.get("length", 0) / 2) > MAX_RADIUS:
            return replace(nothing(f"{best.in_words()}, which is too wide to undo"), fits=False)
        return found(best, confidence)
    if finest is None or softness == 0:
        return nothing("too little detail to tell the blur by")
    return _without_zeros(finest, softness)


def _is_soft_one_way(luma: Luma) -> bool:
    """Motion spares the edges that lie along it, and `measure.blur` goes by the sharpest."""
    tiles = luma.squares(SMALLEST_SIDE, *luma.grid(12, SMALLEST_SIDE)).samples
    for rows in (tiles, tiles.swapaxes(1, 2)) if len(tiles) else ():
        near, far = (np.quantile(abs(rows[:, by:] - rows[:, :-by]), 0.998) for by in (2, 8))
        if far > 16 and near < 0.4 * far:
            return True
    return False


def _at_each_scale(image: Pixels, bits: int | None, side: int) -> Iterator[Evidence]:
    for step in (1, *(each for each in _REDUCTIONS if side // each >= _SMALLEST_REDUCED)):
        if evidence := Evidence.of(image, bits, step):
            yield evidence


def _trust_in_zeros(evidence: Evidence, softness: float) -> float:
    best, depth = evidence.best, evidence.depth
    if best is None or evidence.margin <= 0:
        return 0
    extent = np.linalg.norm(best.sizes[:-1]) * (2 if best.shape == "disc" else 1)
    if evidence.step > 1 and extent < _SHORT:
        return 0  # a finer scale has judged it, and could see faults that this one cannot
    trust = 1 - np.exp(-evidence.margin / 70)
    # A pattern in the scene makes zeros too; but motion spares the edges that lie along it.
    is_plain_motion = best.shape == "motion" and depth > 0.9 and evidence.margin > 500
    if 0 < softness < _CRISP and not is_plain_motion:
        return 0
    if best.shape == "disc":
        if 0 < softness < _SOFT and extent > 12:  # a drawn circle has a disc's zeros
            return 0
        # Real lenses are never quite discs, yet a disc undoes much of their blur.
        return float(trust * np.interp(depth, (0.1, 0.2, 0.9, 1), (0, 0.35, 0.9, 0.99)))
    trust *= np.interp(depth, (0.5, 0.6, 0.85, 0.93, 1), (0, 0.25, 0.45, 0.93, 0.99))
    if extent < _SHORT:  # a blot has a short line's first zero, but a fall of its own
        trust *= np.interp(best.elongation, (1, 1.35), (1, 0.25))
    if trust < _LEAST_CONFIDENCE:
        return 0
    # A curve shares some zeros with a line, and has others of its own.
    allowed = 0.04 + 0.15 * evidence.unexplained(evidence.smooth)
    return float(trust * np.interp(evidence.unexplained(best) / allowed, (1, 1.25), (1, 0)))


def _without_zeros(evidence: Evidence, softness: float) -> Estimate:
    sharp = nothing("no blur worth undoing", np.interp(softness, (0.5, 1), (0.95, 0.5)))
    if softness < _CRISP:
        return sharp
    smooth = evidence.smooth
    sigma = float(smooth.sizes[0])
    unexplained = evidence.unexplained(smooth)
    # Print has patterns of its own in both halves; but no shake is so wide, smooth and round.
    is_round = sigma > 1.4 and smooth.elongation < 0.2 * sigma**2
    # A scene can feign some stretch, but hardly together with dips that a Gaussian lacks.
    is_stretched = smooth.elongation > 0.2 * sigma**2 + np.interp(evidence.lead, (0, 200), (1, 0.3))
    if (unexplained > _MOST_UNEXPLAINED and not is_round) or is_stretched:
        plain = Model.measured("gaussian", sigma=np.clip(sigma, _SOFT, 64))
        return misfit(evidence.model if evidence.lead > 0 else plain)
    if min(softness, sigma) < _SOFT:
        return sharp
    # Edges tell a slight blur best, and the spectrum a wide one.
    sigma += (softness - sigma) * np.interp(sigma, (1.5, 2.5), (0.7, 0))
    # No zero confirms it, and a scene may be soft by nature.
    confidence = np.interp(-evidence.lead, (0, 300), (0.4, 0.8))
    confidence *= np.interp(sigma, (_SOFT, 1.5), (0.7, 1))
    confidence *= np.interp(unexplained, (0.02, _MOST_UNEXPLAINED), (1, 0.5))
    return found(Model.measured("gaussian", sigma=min(sigma, 64)), confidence)

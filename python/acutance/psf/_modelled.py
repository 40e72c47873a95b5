"""Finds a disc, a straight line or a Gaussian from the zeros in a picture's spectrum."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acutance import measure
from acutance._pixels import Pixels
from acutance.measure._internal import Luma
from acutance.psf._kernel import MAX_RADIUS
from acutance.psf._model_fits import SMALLEST_SIDE, ModelFits
from acutance.psf._power import Shape
from acutance.psf._result import SURE, Estimate, found, misfit, nothing
from acutance.psf._spec import Model

_SHAPES: dict[str | None, tuple[Shape, ...]] = {
    None: ("disc", "motion"),
    "defocus": ("disc",),
    "motion": ("motion",),
    "gaussian": (),
}
_REDUCTIONS = 2, 4, 8
_SMALLEST_REDUCED = 200
_SHORT = 16  # pixels
_CRISP = 0.6  # by `measure.blur`, as is the next
_SOFT = 0.85
_LEAST_CONFIDENCE = 0.15
_SHALLOW = 0.3  # the depth of zeros
_MOST_UNEXPLAINED = 0.07  # photos leave up to 0.06, and shake 0.08 or more


class Modelled(NamedTuple):
    estimate: Estimate
    is_final: bool = False  # a free-form kernel could do no better
    may_be_shaken: bool = False  # even if it passes for sharp, as when the hand paused or turned


def modelled(
    image: Pixels, bits: int | None, kind: str | None = None, *, at_each_scale: bool = True
) -> Modelled:
    """With a `kind`, the other models are not tried."""
    luma = Luma(image, bits)
    if min(luma.width, luma.height) < SMALLEST_SIDE:
        return Modelled(
            nothing(f"no blur that can be told: that takes {SMALLEST_SIDE} pixels each way")
        )
    softness = measure.blur(image, bits=bits)
    if 0 < softness < _SOFT and _is_soft_one_way(luma):
        softness = _SOFT
    finest, best, confidence = None, None, 0.0
    for fits in _at_each_scale(image, bits, min(luma.width, luma.height), _SHAPES[kind]):
        finest = finest or fits
        if (trust := _trust_in_zeros(fits, softness)) > confidence:
            best, confidence = fits.model, trust
        if confidence >= SURE or kind == "gaussian" or not at_each_scale:
            break
    if best and confidence >= _LEAST_CONFIDENCE:
        if max(best.sizes.get("radius", 0), best.sizes.get("length", 0) / 2) > MAX_RADIUS:
            too_wide = replace(nothing(f"{best.in_words()}, which is too wide to undo"), fits=False)
            return Modelled(too_wide, is_final=True)
        return Modelled(found(best, confidence))
    if finest is None or softness == 0:
        return Modelled(nothing("too little detail to tell the blur by"), is_final=finest is None)
    unexplained = finest.unexplained(finest.smooth)
    estimate = _without_zeros(finest, softness, unexplained)
    if (
        kind is not None
        and estimate.kind != kind
        and (estimate.kind != "none" or not estimate.fits)
    ):
        estimate = _as_asked(finest, kind)
    return Modelled(estimate, may_be_shaken=unexplained > _MOST_UNEXPLAINED or softness > 1)


def _as_asked(fits: ModelFits, kind: str) -> Estimate:
    """The picture is blurred, but not plainly so in the way that the caller expects."""
    if kind == "gaussian":
        return found(_nearest_gaussian(fits), _LEAST_CONFIDENCE)
    if fits.model and fits.margin > 0 and fits.depth > _SHALLOW:
        return found(fits.model, _LEAST_CONFIDENCE)
    return replace(misfit(fits.model), note=f"a blur that does not fit {kind}")


def _nearest_gaussian(fits: ModelFits) -> Model:
    return Model.measured("gaussian", sigma=np.clip(fits.smooth.sizes[0], _SOFT, 64))


def _is_soft_one_way(luma: Luma) -> bool:
    """Motion spares the edges that lie along it, and `measure.blur` goes by the sharpest."""
    tiles = luma.squares(SMALLEST_SIDE, *luma.grid(12, SMALLEST_SIDE)).samples
    for rows in (tiles, tiles.swapaxes(1, 2)) if len(tiles) else ():
        near, far = (np.quantile(abs(rows[:, by:] - rows[:, :-by]), 0.998) for by in (2, 8))
        if far > 16 and near < 0.4 * far:
            return True
    return False


def _at_each_scale(
    image: Pixels, bits: int | None, side: int, shapes: Collection[Shape]
) -> Iterator[ModelFits]:
    for step in (1, *(each for each in _REDUCTIONS if side // each >= _SMALLEST_REDUCED)):
        if fits := ModelFits.of(image, bits, step, shapes):
            yield fits


def _trust_in_zeros(fits: ModelFits, softness: float) -> float:
    best, depth = fits.best, fits.depth
    if best is None or fits.margin <= 0:
        return 0
    extent = np.linalg.norm(best.sizes[:-1]) * (2 if best.shape == "disc" else 1)
    if fits.step > 1 and extent < _SHORT:
        return 0  # a finer scale has judged it, and could see faults that this one cannot
    trust = 1 - np.exp(-fits.margin / 70)
    # A pattern in the scene makes zeros too; but motion spares the edges that lie along it.
    is_plain_motion = best.shape == "motion" and depth > 0.9 and fits.margin > 500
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
    allowed = 0.04 + 0.15 * fits.unexplained(fits.smooth)
    return float(trust * np.interp(fits.unexplained(best) / allowed, (1, 1.25), (1, 0)))


def _without_zeros(fits: ModelFits, softness: float, unexplained: float) -> Estimate:
    sharp = nothing("no blur worth undoing", np.interp(softness, (0.5, 1), (0.95, 0.5)))
    if softness < _CRISP:
        return sharp
    smooth = fits.smooth
    sigma = float(smooth.sizes[0])
    # Print has patterns of its own in both halves; but no shake is so wide, smooth and round.
    is_round = sigma > 1.4 and smooth.elongation < 0.2 * sigma**2
    # A scene can feign some stretch, but hardly together with dips that a Gaussian lacks.
    is_stretched = smooth.elongation > 0.2 * sigma**2 + np.interp(fits.lead, (0, 200), (1, 0.3))
    if (unexplained > _MOST_UNEXPLAINED and not is_round) or is_stretched:
        return misfit(fits.model if fits.lead > 0 else _nearest_gaussian(fits))
    if min(softness, sigma) < _SOFT:
        return sharp
    # Edges tell a slight blur best, and the spectrum a wide one.
    sigma += (softness - sigma) * np.interp(sigma, (1.5, 2.5), (0.7, 0))
    # No zero confirms it, and a scene may be soft by nature.
    confidence = np.interp(-fits.lead, (0, 300), (0.4, 0.8))
    confidence *= np.interp(sigma, (_SOFT, 1.5), (0.7, 1))
    confidence *= np.interp(unexplained, (0.02, _MOST_UNEXPLAINED), (1, 0.5))
    return found(Model.measured("gaussian", sigma=min(sigma, 64)), confidence)

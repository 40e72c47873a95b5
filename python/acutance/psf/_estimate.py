"""Decides what blur a picture has: first by the models, then with a free-form kernel."""

from dataclasses import replace
from typing import Literal

from acutance._arguments import one_of
from acutance._pixels import Pixels
from acutance.measure._internal import Box, Luma, between_bars, cut
from acutance.psf._kernel import extent_of
from acutance.psf._modelled import modelled
from acutance.psf._result import KINDS, SURE, UNSURE, Estimate, misfit, model_of, shaken
from acutance.psf._shake._decision import LONG, decided
from acutance.psf._shake._search import SMALLEST_SIDE
from acutance.psf._spec import Model

Wanted = Literal["defocus", "motion", "gaussian", "shake"]

_HEAVY = 7  # pixels
_CORES = 0.7, 0.5  # of a region's sides


def estimate(image: Pixels, *, bits: int | None = None, kind: Wanted | None = None) -> Estimate:
    """The blur of a picture: defocus, straight motion, a Gaussian, or camera shake of any shape.

    For one moving object, pass a crop. A model may span up to about a quarter of the picture's
    shorter side, and 512 pixels at most; the least is a radius of 2, a length of 4 or a sigma of 1.
    Shake may span a third of that side, and about 100 pixels at most.

    Args:
        bits: The significant bits of uint16 samples, by default 16.
        kind: Look only for this kind. A sharp picture still has none.

    Returns:
        The blur's kind, size, kernel and confidence. Finding none is not an error: the kind is then
        "none".

    Raises:
        ValueError, TypeError: The image is not a picture, or an option is out of range.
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
        if best.kind != "none" and best.confidence >= SURE:
            break
        across, down = (round(side * (1 - share) / 2) for side in (width, height))
        core = x + across, y + down, width - 2 * across, height - 2 * down
        inner = _estimate(cut(image, core), bits, kind, is_suspect=True)
        # Any smooth patch passes for a Gaussian.
        is_clear = inner.kind not in ("none", "gaussian") and inner.confidence >= UNSURE
        if is_clear and (best.kind == "none" or inner.confidence > best.confidence):
            best = inner if inner.kernels is None else shaken(inner.kernel, inner.confidence)
    return best


def model_in(image: Pixels, region: Box | None, bits: int | None, kind: Wanted | None) -> Estimate:
    """What the models alone make of it, which is quick."""
    image = _without_bars(cut(image, region), bits)
    return modelled(image, bits, None if kind == "shake" else kind).estimate


def heavy_blur_in(image: Pixels, bits: int | None) -> str | None:
    """In words, from a quick look: a blur that is too wide for sharpening."""
    found = _estimate(image, bits, None, is_suspect=False, is_quick=True)
    is_heavy = found.kind not in ("none", "gaussian") and extent_of(found.kernel) >= _HEAVY
    return found.note if is_heavy and found.confidence >= UNSURE else None


def _without_bars(image: Pixels, bits: int | None) -> Pixels:
    return cut(image, between_bars(Luma(image, bits)))


def _estimate(
    image: Pixels,
    bits: int | None,
    kind: Wanted | None,
    *,
    is_suspect: bool,
    is_quick: bool = False,
) -> Estimate:
    """A picture that `is_suspect` is searched for shake even if it has crisp edges."""
    image = _without_bars(image, bits)
    luma = Luma(image, bits)
    if kind not in (None, "shake") or min(luma.width, luma.height) < SMALLEST_SIDE:
        return _as_asked(modelled(image, bits, None if kind == "shake" else kind).estimate, kind)
    so_far, is_final, may_be_shaken = modelled(image, bits, at_each_scale=False)
    if is_final:
        return so_far
    rival = None if kind == "shake" else _rival_in(so_far)
    is_suspect |= may_be_shaken
    best = decided(luma, _as_asked(so_far, kind), rival, is_suspect=is_suspect, is_quick=is_quick)
    is_clear = best.kind == "shake" or (best.kind != "none" and best.confidence >= SURE)
    if kind or is_quick or (is_clear and extent_of(best.kernel) < LONG):
        return best
    # A blur may be too long for the search, and for the spectrum at the picture's own scale.
    coarse, is_final, _ = modelled(image, bits)
    to_beat = max(each.confidence * (each.kind != "none") for each in (best, so_far))
    is_new = coarse.kind != "none" and coarse.confidence != so_far.confidence
    return coarse if is_final or (is_new and coarse.confidence > min(to_beat, SURE)) else best


def _as_asked(found: Estimate, kind: Wanted | None) -> Estimate:
    if kind != "shake" or found.kind == "none":
        return found
    return replace(misfit(model_of(found)), note="a blur that does not fit any one shake")


def _rival_in(estimate: Estimate) -> Model | None:
    """The model that was found, or else the nearest; but a Gaussian is near to anything."""
    model = model_of(estimate)
    return model if model and (estimate.fits or model.name != "gaussian") else None

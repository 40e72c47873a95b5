"""Applies each kind of operation to a picture, in place."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from acutance._errors import ArgumentError
from acutance._holes import Treatment, by_channel, treat_visible
from acutance._pixels import Pixels
from acutance.files._operations import Calling, Filtering, Function, Operation, Restoration
from acutance.files._sample import sample_of
from acutance.filters import Sharpener, mixes_frames
from acutance.media.ranges import TreatmentFor
from acutance.media.stills.picture import Picture

AS_THEY_ARE = ("uint8", "uint16", "float32", "float64")


def on_pictures(operation: Operation, *, is_sequence: bool) -> Callable[[Picture], None]:
    """Pages have no regard to each other, and a sequence's stills only if the filter says so."""
    match operation:
        case Filtering(filter) if is_sequence and mixes_frames(filter):
            return _Sharpeners(operation)
        case Filtering():
            return lambda picture: _Sharpeners(operation)(picture)
        case Restoration():
            return partial(_restore, operation)
        case Calling():
            return partial(_through_bgr, operation.checked)


class _Sharpeners:
    """One for each group of a picture's channels, kept for the next picture."""

    def __init__(self, filtering: Filtering) -> None:
        self._filtering = filtering
        self._made: dict[object, Treatment] = {}

    def __call__(self, picture: Picture) -> None:
        groups, range = count(), picture.range
        apart = self._filtering.is_apart(may_be_measurements=picture.may_be_measurements)
        apart &= picture.model == "rgb"

        def sharpener_for(peak: int) -> Treatment:
            bits = peak.bit_length() if picture.pixels.dtype == np.uint16 and peak > 1 else None
            if (key := (next(groups), bits, range, apart)) not in self._made:
                make = partial(Sharpener, self._filtering.filter, bits=bits, range=range)
                self._made[key] = by_channel(make) if apart else make()
            return self._made[key]

        _treat(picture, sharpener_for)


def _restore(restoration: Restoration, picture: Picture) -> None:
    if callable(restoration.kernel):
        restoration = restoration.settled_on(sample_of(picture))
    upright = replace(picture, pixels=picture.upright())
    for_peak = partial(restoration.for_plane, range=picture.range)
    apart = picture.model == "rgb" and restoration.is_apart(
        may_be_measurements=picture.may_be_measurements
    )
    _treat(upright, (lambda peak: by_channel(partial(for_peak, peak))) if apart else for_peak)


def _treat(picture: Picture, treatment_for: TreatmentFor) -> None:
    pixels, colours, sample_range = picture.pixels, picture.colours, picture.sample_range
    alpha = pixels[..., colours] if picture.alpha else None
    is_plain = picture.alpha != "premultiplied" or bool(np.all(alpha == picture.peak))
    if is_plain and (sample_range or pixels.dtype.name in AS_THEY_ARE):
        for group in picture.groups():
            own = sample_range.treatment(treatment_for, pixels.dtype) if sample_range else None
            _treat_known(picture, group, alpha, own or treatment_for(int(picture.peak)))
        return
    scale = np.full(1, picture.peak, np.promote_types(pixels.dtype, np.float32))
    if picture.alpha == "premultiplied" and alpha is not None:
        scale = np.ones(pixels.shape, scale.dtype) * scale
        scale[..., :colours] = np.where(alpha > 0, alpha, picture.peak)[..., None]
    real = pixels / scale
    for stored, group in zip(picture.groups(), replace(picture, pixels=real).groups(), strict=True):
        own = sample_range.treatment(treatment_for, real.dtype) if sample_range else None
        treat_visible(group, visible_in(alpha, picture.holes_in(stored)), own or treatment_for(1))
    if picture.alpha == "premultiplied" and pixels.dtype.kind != "f":
        np.minimum(real, 1, out=real)  # no colour may exceed its alpha
    pixels[:] = picture.from_real(real * scale)


def _treat_known(
    picture: Picture, group: Pixels, alpha: Pixels | None, treatment: Treatment
) -> None:
    before = None if picture.tags.no_data is None else group.copy()
    treat_visible(group, visible_in(alpha, picture.holes_in(group)), treatment)
    if before is not None:  # no result may pass for a hole
        np.copyto(group, before, where=group == picture.tags.no_data)


def visible_in(alpha: Pixels | None, holes: Pixels | None) -> Pixels | None:
    """A hole is treated like a hidden pixel, which keeps its value and spreads none."""
    if holes is None:
        return alpha
    return ~holes if alpha is None else ~holes & (alpha != 0)


def _through_bgr(function: Function, picture: Picture) -> None:
    if (
        picture.model not in ("grey", "rgb")
        or picture.pixels.dtype.kind != "u"
        or picture.depth > 16
    ):
        kind = f"{picture.model} {picture.pixels.dtype}"
        raise ArgumentError(f"a function takes grey or RGB of up to 16 bits, and this is {kind}")
    pixels, colours = picture.pixels, picture.colours
    further = range(colours + bool(picture.alpha), pixels.shape[2])  # they show the scene too
    gain = np.iinfo(pixels.dtype).max / picture.peak
    for group in pixels[..., :colours], *(pixels[..., c : c + 1] for c in further):
        bgr = np.broadcast_to(group, (*group.shape[:2], 3))[..., ::-1]
        given = bgr.copy() if gain == 1 else np.rint(bgr * gain).astype(group.dtype, order="C")
        result = function(given)[..., ::-1]
        if group.shape[2] == 1:
            group[..., 0] = picture.from_real(result @ np.array([0.299, 0.587, 0.114]) / gain)
        else:
            group[:] = result if gain == 1 else picture.from_real(result / gain)

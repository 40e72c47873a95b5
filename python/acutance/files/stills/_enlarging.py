"""Enlarges a picture with Auto, whatever its channels are."""

from dataclasses import replace
from functools import partial

import numpy as np

from acutance._holes import Treatment, by_channel, fill_hidden
from acutance._pixels import Pixels
from acutance._sizing import Size
from acutance.files._operations import Filtering
from acutance.files.stills._filtering import AS_THEY_ARE, visible_in
from acutance.files.stills._resizing import repeated, resized
from acutance.filters import Auto, Enlarger, enlarge, mixes_frames
from acutance.media.stills.picture import Picture


class Enlarging:
    """Pages have no regard to each other, and a sequence's stills only if the filter says so."""

    def __init__(self, filtering: Filtering, *, is_sequence: bool) -> None:
        self._filtering = filtering
        self._remembers = is_sequence and mixes_frames(filtering.filter)
        self._enlargers: dict[object, Enlarger] = {}
        self._used: list[Enlarger] = []

    def __call__(self, picture: Picture, size: Size) -> Pixels:
        pixels, colours = picture.pixels, picture.colours
        if not self._remembers:
            self._enlargers.clear()
        channels = replace(picture, pixels=np.arange(pixels.shape[2])[None, None]).groups()
        result = resized(picture, *size, enlarge, skipped=np.concatenate(channels, None).tolist())
        large = replace(picture, pixels=result)
        alpha = pixels[..., colours] if picture.alpha else None
        # Colours that were made up for the hidden pixels would hide that it is pixel art.
        if alpha is not None and not alpha.all() and _is_pixel_art(picture, alpha):
            return repeated(pixels, *size)

        self._used = []
        for group, out in zip(picture.groups(), large.groups(), strict=True):
            self._enlarge(picture, group, large, out)
            if (holes := picture.holes_in(group)) is not None:
                out[repeated(holes, *size)] = repeated(group, *size)[repeated(holes, *size)]
        is_art = all(each.found_pixel_art for each in self._used)
        return repeated(pixels, *size) if is_art and (alpha is None or alpha.all()) else result

    def _enlarge(self, picture: Picture, group: Pixels, large: Picture, out: Pixels) -> None:
        alpha = picture.pixels[..., picture.colours] if picture.alpha else None
        visible, size = visible_in(alpha, picture.holes_in(group)), (out.shape[1], len(out))
        is_plain = picture.alpha != "premultiplied" or bool(np.all(alpha == picture.peak))
        if is_plain and (picture.sample_range or group.dtype.name in AS_THEY_ARE):
            group = group if visible is None else group.copy()
            fill_hidden(group, visible)
            self._treatment(picture, size, group.dtype, int(picture.peak))(group, out)
            return
        real = group / _white_of(picture, group).clip(min=1e-6)
        fill_hidden(real, visible)
        result = np.empty(out.shape, real.dtype)
        self._treatment(picture, size, real.dtype, 1)(real, result)
        if picture.alpha == "premultiplied" and out.dtype.kind != "f":
            np.minimum(result, 1, out=result)  # no colour may exceed its alpha
        out[:] = picture.from_real(result * _white_of(large, out))

    def _treatment(self, picture: Picture, size: Size, sample: np.dtype, peak: int) -> Treatment:
        def for_peak(peak: int) -> Enlarger:
            bits = peak.bit_length() if sample == np.uint16 and peak > 1 else None
            if (key := (len(self._used), size, bits, picture.range)) not in self._enlargers:
                self._enlargers[key] = Enlarger(
                    self._filtering.filter, size, bits=bits, range=picture.range
                )
            self._used.append(self._enlargers[key])
            return self._used[-1]

        within = picture.sample_range
        make = partial(within.treatment, for_peak, sample) if within else partial(for_peak, peak)
        apart = self._filtering.is_apart(may_be_measurements=picture.may_be_measurements)
        return by_channel(make) if apart and picture.model == "rgb" else make()


def _white_of(picture: Picture, group: Pixels) -> Pixels:
    real = np.promote_types(group.dtype, np.float32)
    if picture.alpha != "premultiplied":
        return np.full(1, picture.peak, real)
    alpha = picture.pixels[..., picture.colours].astype(real)
    return alpha[..., None] if group.ndim == 3 else alpha


def _is_pixel_art(picture: Picture, alpha: Pixels) -> bool:
    first = np.atleast_3d(picture.groups()[0])
    rgba = np.dstack([np.broadcast_to(first, (*alpha.shape, 3)), alpha]) / np.float32(picture.peak)
    rgba[alpha == 0] = 0
    probe = Enlarger(Auto(effort="low"), (alpha.shape[1] + 1, len(alpha)))
    probe(rgba)
    return probe.found_pixel_art

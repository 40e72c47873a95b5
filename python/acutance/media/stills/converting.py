"""Converts a picture's colours, for an output that cannot state the input's colour space."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from acutance._geometry import strips_of
from acutance._imports import needs
from acutance._light import Levels, from_linear
from acutance._pixels import Pixels
from acutance.media.colour import LINEAR, SRGB, tone_mapped
from acutance.media.ranges import SampleRange
from acutance.media.stills.picture import Picture

_RELATIVE_COLORIMETRIC = 1
_UNNOTICED = 1.5 / 255  # two vendors' sRGB profiles differ by less
_CLIPPED = 0.02  # of white; rounding takes a colour at the gamut's edge so far out


def to_srgb(picture: Picture) -> tuple[Picture, list[str]]:
    """Of the same type, and what it has lost."""
    cicp = None if picture.tags.icc else picture.tags.cicp
    lost = {"HDR highlights, which were tone-mapped"} if cicp and cicp.is_hdr else set()
    light_of = _to_light(picture)

    def encoded(signal: Pixels) -> Pixels:
        light = light_of(signal)
        light = tone_mapped(light) if cicp and cicp.is_hdr else light
        if np.any((light < -_CLIPPED) | (light > 1 + _CLIPPED)):
            lost.add("colours and highlights beyond sRGB's, which were clipped")
        return from_linear(light.clip(0, 1))

    result = _mapped(picture, encoded, picture.pixels.dtype)
    result.tags = replace(result.tags, cicp=SRGB)
    return result, sorted(lost)


def to_linear_light(picture: Picture) -> Picture:
    """In floats, which hold every colour and highlight."""
    result = _mapped(picture, _to_light(picture), np.dtype(np.float32))
    result.tags = replace(result.tags, cicp=LINEAR)
    return result


@cache
def differs_from_srgb(profile: bytes, channels: int) -> bool:
    """Viewers ignore a profile that is damaged or does not fit, and so does this."""
    steps = np.linspace(0, 1, 9, dtype=np.float32)
    chart = np.stack(np.meshgrid(*[steps] * channels), -1).reshape(1, -1, channels)
    try:
        light = _by_profile(profile, chart)
    except (RuntimeError, ValueError):
        return False
    is_outside = light.min() < -_CLIPPED
    return bool(is_outside or abs(from_linear(light.clip(0, 1)) - chart).mean() > _UNNOTICED / 2)


def _to_light(picture: Picture) -> Callable[[Pixels], Pixels]:
    tags = picture.tags
    if tags.icc and differs_from_srgb(tags.icc, picture.colours):
        return partial(_by_profile, tags.icc)
    return partial((tags.cicp or SRGB).light_of, chromaticities=tags.chromaticities)


def _by_profile(profile: bytes, signal: Pixels) -> Pixels:
    with needs("imagecodecs", "converting colours"):
        import imagecodecs
    is_grey = signal.shape[2] == 1
    light = imagecodecs.cms_transform(
        np.ascontiguousarray(signal[..., 0] if is_grey else signal, np.float32),
        profile,
        imagecodecs.cms_profile("linearrgb"),
        colorspace="gray" if is_grey else "rgb",
        outcolorspace="rgb",
        intent=_RELATIVE_COLORIMETRIC,
    )
    return np.asarray(light[..., 1:2] if is_grey else light)


def _mapped(picture: Picture, change: Callable[[Pixels], Pixels], sample: np.dtype) -> Picture:
    """`change` works on colours from 0 to 1, with no alpha in them."""
    tags = replace(picture.tags, icc=None, chromaticities=None)
    bits = picture.bits if sample == picture.pixels.dtype else None
    pixels, colours = np.empty(picture.pixels.shape, sample), picture.colours
    result = replace(
        picture, pixels=pixels, tags=tags, bits=bits, sample_range=None, inverted=False
    )
    result.alpha = picture.alpha and "straight"
    sample_range = picture.sample_range or SampleRange(
        *Levels.of(int(picture.peak), picture.range)[1:3]
    )
    for rows in strips_of(pixels):
        signal = sample_range.shares(picture.pixels[rows, :, :colours])
        opacity = picture.pixels[rows, :, colours:] / np.float32(picture.peak)
        if picture.alpha == "premultiplied":
            np.divide(signal, opacity, out=signal, where=opacity > 0)
        changed = change(1 - signal if picture.inverted else signal)
        pixels[rows] = result.from_real(np.dstack([changed, opacity]) * result.peak)
    return result

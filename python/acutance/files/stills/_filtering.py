"""Does a job's work on one picture: its operation, then the comparison and the scale."""

from dataclasses import replace

import numpy as np
from PIL import Image

from acutance._errors import ArgumentError
from acutance._holes import Treatment, filled, treat_visible
from acutance._pixels import Pixels
from acutance.files._job import Job, check_size
from acutance.files._operations import Function, Likeness, OnPictures
from acutance.files._spans import TreatmentFor
from acutance.files.stills import _exif, _xmp
from acutance.files.stills._picture import Picture

_AS_THEY_ARE = ("uint8", "uint16", "float32", "float64")


def worked_on(picture: Picture, operation: OnPictures, job: Job) -> Picture:
    before = picture.pixels.copy() if job.encoding.compare else None
    if not picture.is_data:
        operation(picture)
    if job.likeness is not Likeness.SAME:
        tags = picture.tags
        exif = tags.exif and _exif.without_pictures(tags.exif)
        tags = replace(tags, exif=exif, xmp=tags.xmp and _xmp.without_pictures(tags.xmp))
        picture = replace(picture, tags=tags, likeness=job.likeness)
    if before is not None:
        both = _exif.turn_of(picture.tags.exif).side_by_side(before, picture.pixels)
        picture = replace(picture, pixels=both)
    if job.encoding.scale > 1:
        height, width = (round(side * job.encoding.scale) for side in picture.pixels.shape[:2])
        check_size(job.output or "", width, height, "write")
        scale, tags = job.encoding.scale, picture.tags
        # What it shows is as large as before, so each pixel covers less.
        dpi = tags.dpi and (tags.dpi[0] * scale, tags.dpi[1] * scale)
        tags = replace(tags, dpi=dpi, exif=tags.exif and _exif.enlarged(tags.exif, scale))
        pixels = resized(picture, width, height)
        picture = replace(picture, pixels=pixels, tags=tags, enlargement=scale)
    return picture


def treat(picture: Picture, treatment_for: TreatmentFor) -> None:
    pixels, colours, span = picture.pixels, picture.colours, picture.span
    alpha = pixels[..., colours] if picture.alpha else None
    is_plain = picture.alpha != "premultiplied" or bool(np.all(alpha == picture.peak))
    if is_plain and (span or pixels.dtype.name in _AS_THEY_ARE):
        for group in picture.groups():
            own = span.treatment(treatment_for, pixels.dtype) if span else None
            _treat_known(picture, group, alpha, own or treatment_for(int(picture.peak)))
        return
    scale = _real(picture, np.full(1, picture.peak))
    if picture.alpha == "premultiplied" and alpha is not None:
        scale = np.ones(pixels.shape, scale.dtype) * scale
        scale[..., :colours] = np.where(alpha > 0, alpha, picture.peak)[..., None]
    real = pixels / scale
    for stored, group in zip(picture.groups(), replace(picture, pixels=real).groups(), strict=True):
        own = span.treatment(treatment_for, real.dtype) if span else None
        treat_visible(group, _visible(alpha, picture.holes_in(stored)), own or treatment_for(1))
    if picture.alpha == "premultiplied" and pixels.dtype.kind != "f":
        np.minimum(real, 1, out=real)  # no colour may exceed its alpha
    pixels[:] = picture.from_real(real * scale)


def _treat_known(
    picture: Picture, group: Pixels, alpha: Pixels | None, treatment: Treatment
) -> None:
    before = None if picture.tags.no_data is None else group.copy()
    treat_visible(group, _visible(alpha, picture.holes_in(group)), treatment)
    if before is not None:  # no result may pass for a hole
        np.copyto(group, before, where=group == picture.tags.no_data)


def _visible(alpha: Pixels | None, holes: Pixels | None) -> Pixels | None:
    """A hole is treated like a hidden pixel, which keeps its value and spreads none."""
    if holes is None:
        return alpha
    return ~holes if alpha is None else ~holes & (alpha != 0)


def through_bgr(picture: Picture, function: Function) -> None:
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


def resized(picture: Picture, width: int, height: int) -> Pixels:
    """Bicubic. Colours are weighted by their alpha, so that hidden ones do not bleed in."""

    def smooth(plane: Pixels) -> Pixels:
        image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
        return np.array(image.resize((width, height), Image.Resampling.BICUBIC))

    def repeated(plane: Pixels) -> Pixels:
        rows, columns = (
            np.arange(new) * old // new
            for new, old in zip((height, width), plane.shape, strict=True)
        )
        return np.asarray(plane[rows][:, columns])

    pixels, colours = picture.pixels, picture.colours
    result = np.empty((height, width, pixels.shape[2]), pixels.dtype)
    weight = pixels[..., colours] / picture.peak + 1e-4 if picture.alpha == "straight" else None
    total = None if weight is None else np.maximum(smooth(weight), 1e-4)
    for c in range(pixels.shape[2]):
        plane = pixels[..., c]
        # Whether Lab's colours are signed depends on its flavour.
        if picture.is_data or (picture.model == "lab" and c in (1, 2)):
            result[..., c] = repeated(plane)
        elif (holes := picture.holes_in(plane)) is not None:
            around = picture.from_real(smooth(filled(plane, ~holes)))
            result[..., c] = np.where(repeated(holes), repeated(plane), around)
        elif weight is not None and c < colours:
            result[..., c] = picture.from_real(smooth(plane * weight) / total)
        else:
            result[..., c] = picture.from_real(smooth(plane))
    if picture.span and picture.span.bits and pixels.dtype.kind != "f":
        for group in replace(picture, pixels=result).groups():
            if picture.holes_in(group) is None:
                group.clip(0, int(min(picture.span.high, picture.peak)), out=group)
    return result


def _real(picture: Picture, values: Pixels) -> Pixels:
    """In a float type that holds the picture's samples exactly."""
    return values.astype(np.promote_types(picture.pixels.dtype, np.float32))

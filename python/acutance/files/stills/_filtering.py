"""Does a job's work on one picture: its operation, then the comparison and the scale."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PIL import Image

from acutance._errors import ArgumentError
from acutance._holes import Treatment, treat_visible
from acutance._pixels import Pixels
from acutance.files._job import Job, check_size
from acutance.files._operations import Function
from acutance.files.stills import _exif
from acutance.files.stills._picture import Picture

_AS_THEY_ARE = ("uint8", "uint16", "float32", "float64")


def worked_on(picture: Picture, job: Job) -> Picture:
    before = picture.pixels.copy() if job.encoding.compare else None
    job.operation.on_still(picture)
    if before is not None:
        both = _exif.turn_of(picture.tags.exif).side_by_side(before, picture.pixels)
        picture = replace(picture, pixels=both)
    if job.encoding.scale > 1:
        height, width = (round(side * job.encoding.scale) for side in picture.pixels.shape[:2])
        check_size(job.output or "", width, height, "write")
        picture = replace(picture, pixels=_enlarged(picture, width, height))
    return picture


def treat(picture: Picture, treatment_for: Callable[[int], Treatment]) -> None:
    """`treatment_for` takes the value of white."""
    pixels, colours = picture.pixels, picture.colours
    alpha = pixels[..., colours] if picture.alpha else None
    if pixels.dtype.name in _AS_THEY_ARE and picture.alpha != "premultiplied":
        for group in _groups_in(pixels, picture):
            treat_visible(group, alpha, treatment_for(int(picture.peak)))
        return
    scale = _real(picture, np.full(1, picture.peak))
    if picture.alpha == "premultiplied" and alpha is not None:
        scale = np.ones(pixels.shape, scale.dtype) * scale
        scale[..., :colours] = np.where(alpha > 0, alpha, picture.peak)[..., None]
    real = pixels / scale
    for group in _groups_in(real, picture):
        treat_visible(group, alpha, treatment_for(1))
    if picture.alpha == "premultiplied" and pixels.dtype.kind != "f":
        np.minimum(real, 1, out=real)  # no colour may exceed its alpha
    pixels[:] = picture.from_real(real * scale)


def _groups_in(pixels: Pixels, picture: Picture) -> list[Pixels]:
    """The channels that are treated together."""
    colours = picture.colours
    if picture.model == "rgb":
        return [pixels[..., :3]]
    # Each ink; or lightness alone, which keeps the hue.
    groups = [pixels[..., c] for c in range(1 if picture.model == "lab" else colours)]
    if picture.model == "grey":  # a microscope's or satellite's further channels
        groups += [pixels[..., c] for c in range(colours + bool(picture.alpha), pixels.shape[2])]
    return groups


def through_bgr(picture: Picture, function: Function) -> None:
    if (
        picture.model not in ("grey", "rgb")
        or picture.pixels.dtype.kind != "u"
        or picture.depth > 16
    ):
        kind = f"{picture.model} {picture.pixels.dtype}"
        raise ArgumentError(f"a function takes grey or RGB of up to 16 bits, and this is {kind}")
    colour = picture.pixels[..., : picture.colours]
    gain = np.iinfo(colour.dtype).max / picture.peak
    bgr = np.broadcast_to(colour, (*colour.shape[:2], 3))[..., ::-1]
    given = bgr.copy() if gain == 1 else np.rint(bgr * gain).astype(colour.dtype, order="C")
    result = function(given)[..., ::-1]
    if picture.model == "grey":
        colour[..., 0] = picture.from_real(result @ np.array([0.299, 0.587, 0.114]) / gain)
    else:
        colour[:] = result if gain == 1 else picture.from_real(result / gain)


def _enlarged(picture: Picture, width: int, height: int) -> Pixels:
    """Bicubic. Colours are weighted by their alpha, so that hidden ones do not bleed in."""

    def resized(plane: Pixels) -> Pixels:
        image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
        return np.array(image.resize((width, height), Image.Resampling.BICUBIC))

    pixels, colours = picture.pixels, picture.colours
    result = np.empty((height, width, pixels.shape[2]), pixels.dtype)
    weight = pixels[..., colours] / picture.peak + 1e-4 if picture.alpha == "straight" else None
    total = None if weight is None else np.maximum(resized(weight), 1e-4)
    for c in range(pixels.shape[2]):
        plane = pixels[..., c]
        if picture.model == "lab" and c in (1, 2):  # whether they are signed depends on the flavour
            rows, columns = (
                np.arange(new) * old // new
                for new, old in zip((height, width), plane.shape, strict=True)
            )
            result[..., c] = plane[rows][:, columns]
        elif weight is not None and c < colours:
            result[..., c] = picture.from_real(resized(plane * weight) / total)
        else:
            result[..., c] = picture.from_real(resized(plane))
    return result


def _real(picture: Picture, values: Pixels) -> Pixels:
    """In a float type that holds the picture's samples exactly."""
    return values.astype(np.promote_types(picture.pixels.dtype, np.float32))

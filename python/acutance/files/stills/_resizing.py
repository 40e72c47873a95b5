"""Resizes a picture, whose channels may have alpha, holes or labels in them."""

from collections.abc import Callable, Container
from dataclasses import replace

import numpy as np

from acutance._holes import filled
from acutance._pixels import Pixels
from acutance.media.stills.picture import Picture


def repeated(pixels: Pixels, width: int, height: int) -> Pixels:
    """Each new pixel is the one that its centre lies in."""
    rows, columns = (
        (2 * np.arange(new) + 1) * old // (2 * new)
        for new, old in zip((height, width), pixels.shape, strict=False)
    )
    return np.asarray(pixels[rows][:, columns])


def resized(
    picture: Picture,
    width: int,
    height: int,
    resample: Callable[[Pixels, Pixels], Pixels],
    skipped: Container[int] = (),
) -> Pixels:
    """`resample` takes a plane of floats, and one of that size to fill. The `skipped` channels are
    left for the caller.

    Colours are weighted by their alpha, so that hidden ones do not bleed in.
    """

    def smooth(plane: Pixels) -> Pixels:
        return resample(
            np.ascontiguousarray(plane, np.float32), np.empty((height, width), np.float32)
        )

    pixels, colours = picture.pixels, picture.colours
    result = np.zeros((height, width, pixels.shape[2]), pixels.dtype)
    weight = pixels[..., colours] / picture.peak + 1e-4 if picture.alpha == "straight" else None
    total = None if weight is None else np.maximum(smooth(weight), 1e-4)
    for c in range(pixels.shape[2]):
        if c in skipped:
            continue
        plane = pixels[..., c]
        # Whether Lab's colours are signed depends on its flavour.
        if picture.is_data or (picture.model == "lab" and c in (1, 2)):
            result[..., c] = repeated(plane, width, height)
        elif (holes := picture.holes_in(plane)) is not None:
            around = picture.from_real(smooth(filled(plane, ~holes)))
            result[..., c] = np.where(
                repeated(holes, width, height), repeated(plane, width, height), around
            )
        elif weight is not None and c < colours:
            result[..., c] = picture.from_real(smooth(plane * weight) / total)
        else:
            result[..., c] = picture.from_real(smooth(plane))
    if picture.sample_range and picture.sample_range.bits and pixels.dtype.kind != "f":
        for group in replace(picture, pixels=result).groups():
            if picture.holes_in(group) is None:
                group.clip(0, int(min(picture.sample_range.high, picture.peak)), out=group)
    return result

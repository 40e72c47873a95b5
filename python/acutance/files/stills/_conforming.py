"""Makes the stills of a sequence alike, as the frames of one animation must be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from acutance._pixels import Pixels
from acutance.files.stills._resizing import resized
from acutance.media.paths import failure
from acutance.media.stills import exif_block
from acutance.media.stills.picture import Picture
from acutance.media.stills.reading import frame_in


def alike(files: Sequence[Path], warnings: list[str], *, lossless: bool) -> Iterator[Picture]:
    """Of the first one's size, and with all the colour, alpha and depth that any has."""
    first, kinds = frame_in(files[0]), {_kind_of(frame_in(file)) for file in files}
    turn = exif_block.turn_of(first.tags.exif)
    height, width = first.upright().shape[:2]
    for file in files:
        picture = frame_in(file)
        if len(kinds) > 1:
            picture = _widened(picture, kinds, file)
        picture = replace(picture, pixels=picture.upright())
        if picture.pixels.shape[:2] != (height, width):
            if lossless:
                raise failure(
                    "sharpen", file, "its size is not the first frame's, so it cannot stay lossless"
                )
            warnings.append(
                f"its size changes midway; all frames were converted to {width}x{height}"
            )
            picture = replace(picture, pixels=resized(picture, width, height, _by_pillow))
        tags = replace(picture.tags, exif=first.tags.exif)
        yield replace(picture, pixels=turn.stored(picture.pixels), tags=tags)


def _by_pillow(plane: Pixels, out: Pixels) -> Pixels:
    """Unlike the core's resampler, it also reduces."""
    return np.array(
        Image.fromarray(plane).resize((out.shape[1], len(out)), Image.Resampling.BICUBIC)
    )


def _kind_of(picture: Picture) -> tuple[str, bool, str, int]:
    return picture.model, bool(picture.alpha), picture.pixels.dtype.kind, picture.depth


def _widened(picture: Picture, kinds: set[tuple[str, bool, str, int]], file: Path) -> Picture:
    models, alphas, types, depths = zip(*kinds, strict=True)
    if not set(models) <= {"grey", "rgb"} or set(types) != {"u"}:
        raise failure(
            "use", file, "the sequence mixes kinds of sample that one animation cannot hold"
        )
    colour, opacity = np.split(picture.pixels, [picture.colours], 2)
    if "rgb" in models and picture.model == "grey":
        colour = colour.repeat(3, 2)
    if any(alphas) and not picture.alpha:
        opacity = np.full_like(colour[..., :1], picture.peak)
    peak = 2 ** max(depths) - 1
    pixels = np.rint(np.dstack([colour, opacity]) * (peak / picture.peak))
    widened = Picture.of(pixels.astype(np.min_scalar_type(peak)), picture.tags, bits=max(depths))
    return replace(widened, alpha=picture.alpha or widened.alpha, inverted=picture.inverted)

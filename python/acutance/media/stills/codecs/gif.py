"""GIF. Each sharpened frame gets a palette of its own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import GifImagePlugin, Image

from acutance._errors import ArgumentError
from acutance.media import metadata
from acutance.media.metadata import MetadataItem
from acutance.media.stills.codecs import pillow
from acutance.media.stills.picture import Picture, Still, Tags
from acutance.media.truncation import gif_blocks, missing_bytes

_TICK = 10  # milliseconds
_TRANSPARENT = 255
_CLEAR_AFTER, _LEAVE = 2, 1
_NAMED = {b"XMP DataXMP": metadata.XMP, b"ICCRGBG1012": metadata.PROFILE}


class _Comment(bytes):
    pass


def read(path: Path) -> Still:
    if missing_bytes(path):
        raise ValueError("it was cut short")
    image = pillow.open_as(GifImagePlugin.GifImageFile, path, path.read_bytes())
    frames = getattr(image, "n_frames", 1)
    repeats = image.info.get("loop")
    plays = 1 if repeats is None else repeats and repeats + 1
    has_alpha = "transparency" in image.info or frames > 1
    pictures = (_in_colour(each, has_alpha) for each in pillow.frames_of(image, Tags()))
    comment = _Comment(image.info.get("comment") or b"")
    pictures = (replace(each, native=comment) for each in pictures)
    return Still(pictures, frames, plays if frames > 1 else None)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    pictures = [_in_colour(each, with_alpha=True) for each in still.pictures]
    alphas = [each.pixels[..., 3] for each in pictures]
    transparent = any(alpha.min() < 128 for alpha in alphas)
    if any(np.any(alpha % 255) for alpha in alphas):
        if lossless:
            raise ArgumentError("GIF cannot hold partial transparency losslessly: write .png")
        still.warnings.append("GIF has no partial transparency, so it was rounded")
    first, *rest = (_indexed(each, transparent, lossless=lossless) for each in pictures)
    has_more_colours = any(pillow.image_of(each).getcolors(256) is None for each in pictures)
    if has_more_colours and not isinstance(pictures[0].native, _Comment):
        still.tell_of_compression("GIF")
    options: dict[str, object] = {"transparency": _TRANSPARENT} if transparent else {}
    if isinstance(pictures[0].native, _Comment) and pictures[0].native:
        options["comment"] = bytes(pictures[0].native)
    if still.plays is not None:
        options["duration"] = pillow.whole_durations(pictures, _TICK)
        options["disposal"] = _CLEAR_AFTER if transparent else _LEAVE
        if still.plays != 1:
            options["loop"] = still.plays and still.plays - 1
    pillow.save(first, path, "GIF", save_all=True, append_images=rest, optimize=False, **options)


def inventory(path: Path) -> Iterator[MetadataItem]:
    with path.open("rb") as file:
        for start in gif_blocks(file):
            if start.startswith(b"!\xfe"):
                yield metadata.COMMENT
            elif start.startswith(b"!\xff") and start[3:14] != b"NETSCAPE2.0":  # that is the loop
                yield _NAMED.get(start[3:14]) or metadata.named("GIF extensions", start[3:14])
            elif start.startswith(b"!\x01"):
                yield MetadataItem("text over the picture")


def _in_colour(picture: Picture, with_alpha: bool) -> Picture:
    """Pillow gives the frames of one GIF in different modes."""
    converted = pillow.image_of(picture).convert("RGBA" if with_alpha else "RGB")
    return replace(
        picture, pixels=np.array(converted), model="rgb", alpha="straight" if with_alpha else None
    )


def _indexed(picture: Picture, transparent: bool, *, lossless: bool) -> Image.Image:
    hidden = picture.pixels[..., 3] < 128
    colour = picture.pixels[..., :3].copy()
    colour[hidden] = colour[~hidden][0] if not hidden.all() else 0  # so that they take no entry
    image, room = Image.fromarray(colour), 256 - transparent
    if lossless and image.getcolors(room) is None:
        raise ArgumentError(f"the result has over {room} colours, too many for a lossless GIF")
    indexed = image.quantize(room, Image.Quantize.MEDIANCUT)
    indices = np.array(indexed)
    indices[hidden] = _TRANSPARENT
    result = Image.fromarray(indices)
    result.putpalette(bytes(indexed.getpalette() or []).ljust(768, b"\0"))
    return result

"""AVIF. Pillow has the tags and animations, and imagecodecs the depth."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import AvifImagePlugin

from acutance._cpu import cores
from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.media.colour import Cicp
from acutance.media.metadata import MetadataItem
from acutance.media.parsers.boxes import Box
from acutance.media.paths import failure
from acutance.media.stills import exif_block
from acutance.media.stills.codecs import heif_boxes, pillow
from acutance.media.stills.picture import Picture, Still, Tags

_QUALITY, _LOSSLESS_QUALITY = 90, 100
_SPEED = 7
_BT601 = 6
_REVERSIBLE_MATRICES = 0, 16, 17  # none, and YCgCo-R
_LOSSLESS_SHARE = 0.7  # of a quick trial's size, which a slow encoder may save
_KEPT = (b"clli", b"mdcv", b"cclv", b"amve", b"pasp")
# For each EXIF orientation: quarter turns anticlockwise, and then the axis to mirror on.
_TRANSFORMS = {2: (0, 1), 3: (2, None), 4: (0, 0), 5: (1, 0), 6: (3, None), 7: (3, 0), 8: (1, None)}


@dataclass(frozen=True)
class _Native:
    subsampling: str
    properties: list[Box]


def read(path: Path) -> Still:
    avif = path.read_bytes()
    image = pillow.open_as(AvifImagePlugin.AvifImageFile, path, avif)
    properties = heif_boxes.primary_properties(avif)
    tags = pillow.tags_of(image)
    # Pillow's has the boxes' orientation in it, but was rewritten to get there.
    if stored := exif_block.bare(heif_boxes.exif_in(avif)):
        tags.exif = exif_block.with_orientation(stored, exif_block.orientation_of(tags.exif))
    for kind, data in properties:
        if kind == b"colr" and data.startswith(b"nclx"):
            tags.cicp = Cicp(*struct.unpack_from(">3H", data, 4))
    # A tiled picture has its configuration on the tiles.
    flags = (
        avif[avif.index(b"av1C") + 6]
        if b"av1C" not in dict(properties)
        else dict(properties)[b"av1C"][2]
    )
    bits = 8 if not flags & 0x40 else 12 if flags & 0x20 else 10

    frames = getattr(image, "n_frames", 1)
    if frames > 1:
        if bits > 8:
            raise failure(
                "read", path, "a deep animation can only be written as a video, such as .mkv"
            )
        return Still(pillow.frames_of(image, tags), frames, plays=0, lossy=not _is_exact_rgb(tags))
    image.close()
    pixels = np.atleast_3d(imagecodecs.avif_decode(avif))
    if crop := dict(properties).get(b"clap"):
        pixels = _cropped(pixels, crop)
    picture = Picture.of(pixels, tags, bits=bits)
    subsampling = {0b11: "420", 0b10: "422"}.get(flags >> 2 & 0b11, "444")
    picture.native = _Native(subsampling, [each for each in properties if each.kind in _KEPT])
    return Still([picture], lossy=not _is_lossless(picture, heif_boxes.coded_size(avif)))


def write(path: Path, still: Still, *, lossless: bool) -> None:
    pictures = list(still.pictures)
    if still.plays is None:
        lossless = lossless or (isinstance(pictures[0].native, _Native) and not still.lossy)
        path.write_bytes(_encoded(pictures[0], lossless=lossless))
        if not lossless:
            still.tell_of_compression("AVIF")
        return
    if lossless:
        raise ArgumentError("an animated AVIF cannot be lossless: write .png or .webp")
    still.tell_of_compression("animated AVIF")
    options = pillow.tag_options(pictures[0].tags) | pillow.animation_options(pictures)
    image = pillow.image_of(pictures[0])
    pillow.save(image, path, "AVIF", quality=_QUALITY, speed=_SPEED, subsampling="4:4:4", **options)


def inventory(path: Path) -> Iterator[MetadataItem]:
    return heif_boxes.inventory_in(path.read_bytes())


def _is_exact_rgb(tags: Tags) -> bool:
    return tags.cicp is not None and tags.cicp.matrix in _REVERSIBLE_MATRICES


def _is_lossless(picture: Picture, size: int) -> bool:
    """No box says so. Colour is exact only as plain RGB, which nobody else uses; and grey is taken
    to be if it has as many bytes as that needs."""
    if picture.model == "rgb":
        return _is_exact_rgb(picture.tags)
    trial = imagecodecs.avif_encode(
        picture.plain_pixels(), _LOSSLESS_QUALITY, speed=10, bitspersample=picture.depth
    )
    return size > _LOSSLESS_SHARE * heif_boxes.coded_size(bytes(trial))


def _encoded(picture: Picture, *, lossless: bool) -> bytes:
    tags = picture.tags
    native = picture.native if isinstance(picture.native, _Native) else _Native("444", [])
    primaries, transfer, matrix, _ = tags.cicp or (Cicp(2, 2) if tags.icc else Cicp(1, 13))
    exact_rgb = lossless and picture.model == "rgb"
    avif = imagecodecs.avif_encode(
        picture.plain_pixels(),
        _LOSSLESS_QUALITY if lossless else _QUALITY,
        speed=_SPEED,
        bitspersample=picture.depth,
        pixelformat=None
        if picture.model == "grey"
        else f"yuv{'444' if lossless else native.subsampling}",
        primaries=primaries,
        transfer=transfer,
        matrix=0 if exact_rgb else matrix or _BT601,
        numthreads=cores(),
    )

    properties = [*native.properties, *([Box(b"colr", b"prof" + tags.icc)] if tags.icc else [])]
    turns, axis = _TRANSFORMS.get(exif_block.orientation_of(tags.exif), (0, None))
    properties += [Box(b"irot", bytes([turns]))] if turns else []
    properties += [Box(b"imir", bytes([axis]))] if axis is not None else []
    items = {
        b"Exif\0": tags.exif and bytes(4) + tags.exif,
        b"mime\0application/rdf+xml\0": tags.xmp,
    }
    present = {kind: content for kind, content in items.items() if content}
    return heif_boxes.with_additions(bytes(avif), properties, present)


def _cropped(pixels: Pixels, clap: bytes) -> Pixels:
    """The box has a size, and its centre's offset from the picture's, all as fractions."""
    terms = struct.unpack(">8i", clap)
    width, height, across, down = (n / d for n, d in zip(terms[::2], terms[1::2], strict=True))
    left = max(round((pixels.shape[1] - width) / 2 + across), 0)
    top = max(round((pixels.shape[0] - height) / 2 + down), 0)
    return pixels[top : top + round(height), left : left + round(width)]

"""HEIC, through pillow-heif. It gives the pixels upright, and they are written so."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pillow_heif

from acutance.media.colour import Cicp
from acutance.media.limits import check_size
from acutance.media.metadata import MOTION, Likeness, MetadataItem
from acutance.media.parsers.boxes import boxes_in
from acutance.media.stills import exif_block
from acutance.media.stills.codecs import heif_boxes, pillow
from acutance.media.stills.picture import Picture, Still, Tags

_QUALITY = 80
_LOSSLESS_QUALITY = -1
_BT601 = 6
_KEPT = (
    *("primary", "metadata", "chroma", "pixel_aspect_ratio", "content_light_level"),
    *("mastering_display_colour_volume", "ambient_viewing_environment"),
)


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]
    video: bytes  # a motion photo's, as a box


def read(path: Path) -> Still:
    heic = path.read_bytes()
    file = pillow_heif.open_heif(heic, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    for image in file:
        check_size(path, *image.size)
    # XMP finds a motion photo's video from the file's end, so it must be the last box.
    *_, last = boxes_in(heic)
    video = heic[-len(last.data) - 16 :] if last.kind == b"mpvd" else b""
    video = video if video[4:8] == b"mpvd" else video[8:]  # its header has 16 bytes, or 8
    # Only a lossless one is stored as plain RGB; and x265 lists its settings.
    matrix = file.info.get("nclx_profile", {}).get("matrix_coefficients")
    is_lossless = matrix == 0 or re.search(rb"x265 \(build[ -~]* lossless\b", heic) is not None
    attached = frozenset([MOTION] if video else [])
    return Still(_pictures(file, video), len(file), lossy=not is_lossless, attached=attached)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    file = pillow_heif.HeifFile()  # type: ignore[no-untyped-call]
    options: dict[str, Any] = {}
    video = b""
    for index, picture in enumerate(still.pictures):
        height, width, channels = picture.pixels.shape
        mode, pixels = ("L", "LA", "RGB", "RGBA")[channels - 1], picture.pixels
        if picture.depth > 8:  # it takes the top bits of 16
            mode, pixels = f"{mode};16", pixels << (16 - picture.depth)
        added = file.add_frombytes(mode, (width, height), pixels.tobytes())
        added.info |= pillow.tag_options(picture.tags)
        if isinstance(picture.native, _Native):
            added.info |= picture.native.options
            if picture.likeness is Likeness.UNKNOWN:  # makers' own items
                added.info.pop("metadata", None)
            lossless = lossless or not still.lossy
            video = picture.native.video
        if index == 0:
            options |= _colour_options(picture, added.info.get("chroma"), lossless=lossless)
    with path.open("wb") as output:
        file.save(output, quality=_LOSSLESS_QUALITY if lossless else _QUALITY, **options)
        if not lossless:
            still.tell_of_compression("HEIC")
        if still.attached:
            output.write(video)
            still.notes.append(f"the input's {MOTION.kind}: copied, and not sharpened")


def inventory(path: Path) -> Iterator[MetadataItem]:
    return heif_boxes.inventory_in(path.read_bytes())


def _pictures(file: pillow_heif.HeifFile, video: bytes) -> Iterator[Picture]:
    for image in file:
        info: dict[str, Any] = image.info
        tags = Tags(
            info.get("icc_profile"),
            exif_block.upright(exif_block.bare(info["exif"]), info.get("original_orientation")),
        )
        if xmp := info.get("xmp"):
            upright = {"xmp": xmp}
            pillow_heif.set_orientation(upright)
            tags.xmp = upright["xmp"]
        if profile := info.get("nclx_profile"):
            keys = "color_primaries", "transfer_characteristics", "matrix_coefficients"
            tags.cicp = Cicp(*(profile[key] for key in keys))
        picture = Picture.of(np.array(image), tags, bits=info["bit_depth"])
        picture.alpha = "premultiplied" if image.premultiplied_alpha else picture.alpha
        picture.native = _Native({key: info[key] for key in _KEPT if key in info}, video)
        yield picture


def _colour_options(picture: Picture, chroma: int | None, *, lossless: bool) -> dict[str, Any]:
    primaries, transfer, matrix, _ = picture.tags.cicp or (
        Cicp(2, 2) if picture.tags.icc else Cicp(1, 13)
    )
    return {
        "chroma": 444 if lossless else chroma or 444,
        "save_nclx_profile": True,
        "color_primaries": primaries,
        "transfer_characteristics": transfer,
        "matrix_coefficients": 0 if lossless and picture.model == "rgb" else matrix or _BT601,
        "full_range_flag": 1,
    }

"""JPEG 2000 in its boxes, which hold the tags. imagecodecs writes none, so they are added."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from acutance.media import metadata
from acutance.media.metadata import Likeness, MetadataItem
from acutance.media.parsers.boxes import XMP_UUID, Box, boxes_in
from acutance.media.stills import exif_block
from acutance.media.stills.codecs import j2k
from acutance.media.stills.picture import INCH, Picture, Still, Tags

_EXIF_UUID = b"JpgTiffExif->JP2"
_GEO_UUID = bytes.fromhex("b14bf8bd083d4b43a5ae8cd7d5a6ce03")
_STRUCTURAL = (b"jP  ", b"ftyp", b"rreq", b"jp2c", b"ihdr", b"bpcc", b"pclr", b"cmap", b"cdef")
_CARRIED = (b"uuid", b"uinf", b"xml ", b"asoc", b"jp2i")
_NAMED_SPACE = 1  # the other methods of a colour box give a profile
_CMYK, _LAB, _USUAL_SPACES = 12, 14, (16, 17, 18)


@dataclass(frozen=True)
class _Native:
    boxes: list[Box]
    size: tuple[int, ...]  # that those describe


def read(path: Path) -> Still:
    boxes = _boxes(path.read_bytes())
    if b"jp2c" not in dict(boxes):
        raise ValueError("it was cut short")
    still = j2k.decoded(path, dict(boxes)[b"jp2c"], _tags(boxes))
    [picture] = still.pictures
    if (space := _space(boxes)) in (_CMYK, _LAB):
        raise ValueError(f"{'CMYK' if space == _CMYK else 'Lab'} in JPEG 2000 is not supported")
    is_tag = (_EXIF_UUID, XMP_UUID)
    others = [each for each in boxes if each.kind in _CARRIED and not each.data.startswith(is_tag)]
    picture.native = _Native(others, picture.pixels.shape)
    return still


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    tags = picture.tags
    signature, file_type, header, codestream = boxes_in(
        j2k.encoded(picture, "jp2", lossless=lossless or not still.lossy)
    )
    native = picture.native if isinstance(picture.native, _Native) else _Native([], ())
    resizes = native.size != picture.pixels.shape
    keeps_unknown = picture.likeness is not Likeness.UNKNOWN  # they may hold another rendition
    boxes = [
        *(signature, file_type, Box(header.kind, _header(header, picture))),
        *([Box(b"uuid", _EXIF_UUID + tags.exif)] if tags.exif else []),
        *([Box(b"uuid", XMP_UUID + tags.xmp)] if tags.xmp else []),
        *(
            each
            for each in native.boxes
            if (not resizes if _places_on_a_map(each) else keeps_unknown)
        ),
        codestream,
    ]
    path.write_bytes(b"".join(each.packed() for each in boxes))


def inventory(path: Path) -> Iterator[MetadataItem]:
    boxes = _boxes(path.read_bytes())
    tags = _tags(boxes)
    yield from exif_block.inventory(tags.exif)
    yield from j2k.comments_in(dict(boxes)[b"jp2c"])
    known = (metadata.PROFILE, tags.icc), (metadata.XMP, tags.xmp), (metadata.RESOLUTION, tags.dpi)
    yield from (item for item, value in known if value)
    if _space(boxes) not in (None, *_USUAL_SPACES):
        yield MetadataItem("colour space")
    for box in boxes:
        if _places_on_a_map(box):
            yield MetadataItem("place on the map")
        elif box.kind == b"uuid" and not box.data.startswith((_EXIF_UUID, XMP_UUID)):
            yield MetadataItem("JPEG 2000 boxes", box.data[:16].hex())
        elif box.kind not in (*_STRUCTURAL, b"uuid", b"colr", b"resc", b"resd"):
            yield metadata.named("JPEG 2000 boxes", box.kind)


def _boxes(data: bytes, depth: int = 2) -> list[Box]:
    """With the header's own in its place."""
    return [
        inner
        for box in boxes_in(data)
        for inner in (
            _boxes(box.data, depth - 1) if depth and box.kind in (b"jp2h", b"res ") else [box]
        )
    ]


def _tags(boxes: list[Box]) -> Tags:
    tags = Tags()
    for kind, data in boxes:
        if kind == b"colr" and data[0] != _NAMED_SPACE:
            tags.icc = data[3:]
        elif kind == b"uuid" and data.startswith(_EXIF_UUID):
            tags.exif = exif_block.bare(data[16:])
        elif kind == b"uuid" and data.startswith(XMP_UUID):
            tags.xmp = data[16:]
        elif kind in (b"resc", b"resd") and all(terms := struct.unpack_from(">4H", data)):
            powers = struct.unpack_from("2b", data, 8)
            down, across = (terms[2 * n] / terms[2 * n + 1] * 10.0 ** powers[n] for n in (0, 1))
            tags.dpi = tags.dpi or (across * INCH, down * INCH)
    return tags


def _space(boxes: list[Box]) -> int | None:
    named = (data for kind, data in boxes if kind == b"colr" and data[0] == _NAMED_SPACE)
    return next((int.from_bytes(data[3:7]) for data in named), None)


def _header(plain: Box, picture: Picture) -> bytes:
    boxes, tags = dict(boxes_in(plain.data)), picture.tags
    if tags.icc:
        boxes[b"colr"] = b"\2\0\0" + tags.icc
    if picture.alpha:  # each channel's number, whether it is opacity, and which colour it is
        roles = [(n, 0, n + 1) for n in range(picture.colours)] + [(picture.colours, 1, 0)]
        boxes[b"cdef"] = len(roles).to_bytes(2) + b"".join(struct.pack(">3H", *r) for r in roles)
    if tags.dpi:
        down, across = (_as_terms(each / INCH) for each in reversed(tags.dpi))
        terms = struct.pack(">4H2b", down[0], 1, across[0], 1, down[1], across[1])
        boxes[b"res "] = Box(b"resc", terms).packed()
    return b"".join(Box(*each).packed() for each in boxes.items())


def _as_terms(value: float) -> tuple[int, int]:
    """Sixteen bits, and a power of ten."""
    power = math.ceil(math.log10(value / 65_535))
    return round(value / 10.0**power), power


def _places_on_a_map(box: Box) -> bool:
    return box.data.startswith(_GEO_UUID) or (box.kind == b"asoc" and b"gml.data" in box.data[:64])

"""JPEG, which keeps its tables, subsampling and segments, and what follows the picture."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image, JpegImagePlugin

from acutance._errors import ArgumentError
from acutance.media import metadata
from acutance.media.metadata import Likeness, MetadataItem
from acutance.media.parsers.jpeg import (
    APP0,
    COM,
    INDEX,
    Segment,
    Structure,
    with_segments,
    with_trailer,
)
from acutance.media.stills import exif_block, photoshop, xmp_packet
from acutance.media.stills.codecs import jpeg_extended, pillow
from acutance.media.stills.picture import Picture, Still, Tags

_FROM_OTHER_FORMATS: dict[str, Any] = {"quality": 95, "subsampling": 0}
_LARGEST_SEGMENT = 65_500
_JFIF, _ADOBE = (APP0, b"JFIF\0"), (APP0 + 14, b"Adobe")
_EXIF, _XMP = (APP0 + 1, exif_block.PREFIX), (APP0 + 1, b"http://ns.adobe.com/xap/1.0/\0")
_PHOTOSHOP, _JFIF_THUMBNAIL = (APP0 + 13, b"Photoshop 3.0\0"), (APP0, b"JFXX\0")
_PICTURELESS = _PROFILE, _COMMENT = (APP0 + 2, b"ICC_PROFILE\0"), (COM, b"")
_BOXES = APP0 + 11, b"JP"
_GAIN_MAP = APP0 + 2, b"urn:iso:std:iso:ts:21496"
# The encoder writes the first two itself, and boxes sign or extend the old pixels.
_OUTDATED = _JFIF, _ADOBE, _BOXES
_NAMED = {
    _JFIF_THUMBNAIL: metadata.THUMBNAIL,
    _XMP: metadata.XMP,
    (APP0 + 1, b"http://ns.adobe.com/xmp/extension/\0"): MetadataItem(
        "extended XMP data", "", metadata.XMP
    ),
    _PROFILE: metadata.PROFILE,
    (APP0 + 13, b"Photoshop"): metadata.IPTC,
    _COMMENT: metadata.COMMENT,
}
_FURTHER = MetadataItem("further pictures (a preview, an HDR gain map, or the other eye's)")


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]
    structure: Structure
    trailer: bytes


def read(path: Path) -> Still:
    jpeg = path.read_bytes()
    structure = Structure.of(jpeg)
    is_extended = jpeg_extended.is_needed_for(structure)
    picture, options = _read_extended(path, jpeg, structure) if is_extended else _read_usual(path)
    picture.native = _Native(options, structure, jpeg[structure.end :])
    attached = frozenset({metadata.MOTION, metadata.GAIN_MAP})
    return Still([picture], lossy=not structure.is_lossless, attached=attached)


def _read_usual(path: Path) -> tuple[Picture, dict[str, Any]]:
    with pillow.open_as(JpegImagePlugin.JpegImageFile, path) as image:
        assert isinstance(image, JpegImagePlugin.JpegImageFile)
        picture = pillow.picture_of(image, _tags_of(image))
    subsampling = JpegImagePlugin.get_sampling(image)
    is_rgb = image.mode == "RGB" and image.info.get("adobe_transform") == 0
    return picture, {
        "qtables": [table for _, table in sorted(image.quantization.items())],
        "subsampling": subsampling,
        "progressive": "progressive" in image.info,
        "keep_rgb": is_rgb and subsampling == 0,
    }


def _read_extended(path: Path, jpeg: bytes, structure: Structure) -> tuple[Picture, dict[str, Any]]:
    """Pillow reads its tags from a stand-in, which has the same segments."""
    segments = b"".join(each.packed() for each in structure.metadata)
    stand_in = with_segments(pillow.encoded(Image.new("L", (1, 1)), "JPEG"), segments)
    with pillow.open_as(JpegImagePlugin.JpegImageFile, path, stand_in) as image:
        return jpeg_extended.decoded(path, jpeg, structure, _tags_of(image)), {}


def _tags_of(image: Image.Image) -> Tags:
    tags = pillow.tags_of(image)
    if image.info.get("jfif_unit") not in (1, 2):  # Pillow then reads EXIF, or makes up 72
        tags.dpi = None
    return tags


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    native = picture.native if isinstance(picture.native, _Native) else None
    if lossless and native and not native.structure.is_lossless:
        raise ArgumentError("JPEG cannot be lossless: write .png, .tif or .webp")
    if native is None:
        options = _FROM_OTHER_FORMATS | pillow.tag_options(picture.tags)
        for key in ("exif", "xmp"):
            if len(options.get(key, b"")) > _LARGEST_SEGMENT:
                del options[key]
                still.warnings.append(f"the {key.upper()} data is too long for JPEG")
        path.write_bytes(_encoded(picture, options))
        still.tell_of_compression("JPEG")
        return
    dropped = _OUTDATED if still.attached else (*_OUTDATED, INDEX, _GAIN_MAP)
    kept = (s for s in native.structure.metadata if not any(s.is_a(*kind) for kind in dropped))
    segments = b"".join(_updated(each, picture, still) for each in kept)
    if jpeg_extended.is_needed_for(native.structure):
        jpeg = with_segments(jpeg_extended.encoded(picture, native.structure), segments)
    else:
        options = native.options | {"extra": segments}
        if options["subsampling"] < 0 and picture.model == "rgb":
            options["subsampling"] = 0
            still.warnings.append(
                "its rare chroma subsampling was not kept; chroma is now full size"
            )
        jpeg = _encoded(picture, options)
    if still.attached:
        jpeg = with_trailer(jpeg, native.trailer, native.structure)
        if found := {_FURTHER, metadata.MOTION}.intersection(
            _following(native.trailer, native.structure)
        ):
            still.notes += (f"the input's {each.kind}: copied, and not sharpened" for each in found)
    path.write_bytes(jpeg)


def inventory(path: Path) -> Iterator[MetadataItem]:
    jpeg = path.read_bytes()
    structure = Structure.of(jpeg)
    yield from _following(jpeg[structure.end :], structure)
    for segment in structure.metadata:
        data = segment.data
        if segment.is_a(*_JFIF):
            yield from [metadata.RESOLUTION] if data[7:8] in (b"\1", b"\2") else []
            yield from [metadata.ASPECT] if data[8:10] != data[10:12] and data[7:8] == b"\0" else []
            yield from [metadata.THUMBNAIL] if any(data[12:14]) else []
        elif segment.is_a(*_EXIF):
            yield from exif_block.inventory(exif_block.bare(data))
        elif segment.is_a(*_BOXES) and b"c2pa" in jpeg:
            yield metadata.CREDENTIALS
        elif not any(segment.is_a(*kind) for kind in (_ADOBE, INDEX, _GAIN_MAP)):
            name = b"APP%d %s" % (segment.marker - APP0, data.partition(b"\0")[0][:24])
            known = (item for kind, item in _NAMED.items() if segment.is_a(*kind))
            yield next(known, metadata.named("JPEG segments", name))


def _following(trailer: bytes, structure: Structure) -> Iterator[MetadataItem]:
    if has_video := b"ftyp" in trailer:
        yield metadata.MOTION
    if structure.index and b"\xff\xd8\xff" in trailer:
        yield _FURTHER
    elif not has_video and trailer.strip(b"\0\xff\r\n"):
        yield metadata.TRAILER


def _updated(segment: Segment, picture: Picture, still: Still) -> bytes:
    """Empty if it is not to be kept."""
    data: bytes | None = segment.data
    is_changed = picture.likeness is not Likeness.SAME
    if segment.is_a(*_XMP) and not still.attached:
        xmp: bytes | None = segment.data.removeprefix(_XMP[1])
        xmp = xmp_packet.without_pictures(xmp) if xmp and is_changed else xmp
        is_extended = picture.likeness is not Likeness.UNKNOWN
        data = xmp and _XMP[1] + xmp_packet.declaring_only(
            xmp, still.attached, is_extended=is_extended
        )
    elif segment.is_a(*_EXIF) and (exif := exif_block.bare(segment.data)):
        exif = exif_block.without_pictures(exif) if is_changed else exif
        data = exif_block.PREFIX + exif_block.enlarged(exif, picture.enlargement)
    elif segment.is_a(*_PHOTOSHOP) and is_changed:
        resources = photoshop.without_pictures(segment.data.removeprefix(_PHOTOSHOP[1]))
        data = resources and _PHOTOSHOP[1] + resources
    elif segment.is_a(*_JFIF_THUMBNAIL) and is_changed:
        data = None
    elif picture.likeness is Likeness.UNKNOWN and not any(segment.is_a(*k) for k in _PICTURELESS):
        data = None  # makers keep previews, and a thermal camera its raw picture, in their own
    return segment._replace(data=data).packed() if data else b""


def _encoded(picture: Picture, options: dict[str, Any]) -> bytes:
    if picture.tags.dpi:
        options["dpi"] = picture.tags.dpi
    image = pillow.image_of(picture)
    try:
        return pillow.encoded(image, "JPEG", optimize=True, **options)
    except OSError:
        # Pillow's buffer for a second pass is a guess, which noise at top quality exceeds.
        return pillow.encoded(image, "JPEG", **options | {"progressive": False})

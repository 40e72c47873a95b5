"""JPEG, which keeps its tables, subsampling and segments, and what follows the picture."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import JpegImagePlugin

from acutance.files import _holdings as held
from acutance.files._holdings import Holding
from acutance.files.stills import _exif, _pillow, _xmp
from acutance.files.stills._jpeg_segments import APP0, COM, INDEX, Segment, Structure, with_trailer
from acutance.files.stills._picture import Picture, Still

_FROM_OTHER_FORMATS: dict[str, Any] = {"quality": 95, "subsampling": 0}
_LARGEST_SEGMENT = 65_500
_JFIF, _ADOBE = (APP0, b"JFIF\0"), (APP0 + 14, b"Adobe")
_EXIF, _XMP = (APP0 + 1, _exif.PREFIX), (APP0 + 1, b"http://ns.adobe.com/xap/1.0/\0")
_BOXES = APP0 + 11, b"JP"
_GAIN_MAP = APP0 + 2, b"urn:iso:std:iso:ts:21496"
# The encoder writes the first two itself, and boxes sign or extend the old pixels.
_OUTDATED = _JFIF, _ADOBE, _BOXES
_NAMED = {
    (APP0, b"JFXX\0"): held.THUMBNAIL,
    _XMP: held.XMP,
    (APP0 + 1, b"http://ns.adobe.com/xmp/extension/\0"): Holding("extended XMP data", "", held.XMP),
    (APP0 + 2, b"ICC_PROFILE\0"): held.PROFILE,
    (APP0 + 13, b"Photoshop"): held.IPTC,
    (COM, b""): held.COMMENT,
}
_FURTHER = Holding("further pictures (a preview, an HDR gain map, or the other eye's)")


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]
    structure: Structure
    trailer: bytes


def read(path: Path) -> Still:
    with _pillow.open_as(JpegImagePlugin.JpegImageFile, path) as image:
        assert isinstance(image, JpegImagePlugin.JpegImageFile)
        tags = _pillow.tags_of(image)
        if image.info.get("jfif_unit") not in (1, 2):  # Pillow then reads EXIF, or makes up 72
            tags.dpi = None
        picture = _pillow.picture_of(image, tags)
    subsampling = JpegImagePlugin.get_sampling(image)
    is_rgb = image.mode == "RGB" and image.info.get("adobe_transform") == 0
    options = {
        "qtables": [table for _, table in sorted(image.quantization.items())],
        "subsampling": subsampling,
        "progressive": "progressive" in image.info,
        "keep_rgb": is_rgb and subsampling == 0,
    }
    jpeg = path.read_bytes()
    structure = Structure.of(jpeg)
    picture.native = _Native(options, structure, jpeg[structure.end :])
    return Still([picture], lossy=True, attached=frozenset({held.MOTION, held.GAIN_MAP}))


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    if not isinstance(native := picture.native, _Native):
        options = _FROM_OTHER_FORMATS | _pillow.tag_options(picture.tags)
        for key in ("exif", "xmp"):
            if len(options.get(key, b"")) > _LARGEST_SEGMENT:
                del options[key]
                still.warnings.append(f"the {key.upper()} data is too long for JPEG")
        path.write_bytes(_encoded(picture, options))
        return

    dropped = _OUTDATED if still.attached else (*_OUTDATED, INDEX, _GAIN_MAP)
    kept = (s for s in native.structure.metadata if not any(s.is_a(*kind) for kind in dropped))
    options = native.options | {"extra": b"".join(_updated(s, picture, still) for s in kept)}
    if options["subsampling"] < 0 and picture.model == "rgb":
        options["subsampling"] = 0
        still.warnings.append("its rare chroma subsampling was not kept; chroma is now full size")
    jpeg = _encoded(picture, options)
    if still.attached:
        jpeg = with_trailer(jpeg, native.trailer, native.structure)
        if found := {_FURTHER, held.MOTION}.intersection(
            _following(native.trailer, native.structure)
        ):
            still.notes += (f"the input's {each.kind}: copied, and not sharpened" for each in found)
    path.write_bytes(jpeg)


def holdings(path: Path) -> Iterator[Holding]:
    jpeg = path.read_bytes()
    structure = Structure.of(jpeg)
    yield from _following(jpeg[structure.end :], structure)
    for segment in structure.metadata:
        data = segment.data
        if segment.is_a(*_JFIF):
            yield from [held.RESOLUTION] if data[7:8] in (b"\1", b"\2") else []
            yield from [held.ASPECT] if data[8:10] != data[10:12] and data[7:8] == b"\0" else []
            yield from [held.THUMBNAIL] if any(data[12:14]) else []
        elif segment.is_a(*_EXIF):
            yield from _exif.holdings(_exif.bare(data))
        elif segment.is_a(*_BOXES) and b"c2pa" in jpeg:
            yield held.CREDENTIALS
        elif not any(segment.is_a(*kind) for kind in (_ADOBE, INDEX, _GAIN_MAP)):
            name = b"APP%d %s" % (segment.marker - APP0, data.partition(b"\0")[0][:24])
            known = (holding for kind, holding in _NAMED.items() if segment.is_a(*kind))
            yield next(known, held.named("JPEG segments", name))


def _following(trailer: bytes, structure: Structure) -> Iterator[Holding]:
    if has_video := b"ftyp" in trailer:
        yield held.MOTION
    if structure.index and b"\xff\xd8\xff" in trailer:
        yield _FURTHER
    elif not has_video and trailer.strip(b"\0\xff\r\n"):
        yield held.TRAILER


def _updated(segment: Segment, picture: Picture, still: Still) -> bytes:
    if segment.is_a(*_XMP) and not still.attached:
        xmp = _xmp.declaring_only(segment.data.removeprefix(_XMP[1]), still.attached)
        segment = segment._replace(data=_XMP[1] + xmp)
    if segment.is_a(*_EXIF) and (exif := _exif.bare(segment.data)):
        segment = segment._replace(data=_exif.PREFIX + _exif.enlarged(exif, picture.enlargement))
    return segment.packed()


def _encoded(picture: Picture, options: dict[str, Any]) -> bytes:
    if picture.tags.dpi:
        options["dpi"] = picture.tags.dpi
    image = _pillow.image_of(picture)
    try:
        return _pillow.encoded(image, "JPEG", optimize=True, **options)
    except OSError:
        # Pillow's buffer for a second pass is a guess, which noise at top quality exceeds.
        return _pillow.encoded(image, "JPEG", **options | {"progressive": False})

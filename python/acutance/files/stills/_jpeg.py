"""JPEG, which keeps its quantisation tables, subsampling and application segments."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import JpegImagePlugin

from acutance.files.stills import _pillow
from acutance.files.stills._picture import Still

_FROM_OTHER_FORMATS = {"quality": 95, "subsampling": 0}
_LARGEST_SEGMENT = 65_500
# The encoder writes the first two itself; the others index or sign the old file.
_OUTDATED = (b"JFIF\0", b"Adobe", b"MPF\0", b"JP", b"urn:iso:std:iso:ts:21496")


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]


def read(path: Path) -> Still:
    with _pillow.open_as(JpegImagePlugin.JpegImageFile, path) as image:
        assert isinstance(image, JpegImagePlugin.JpegImageFile)
        tags = _pillow.tags_of(image)
        if image.info.get("jfif_unit") not in (1, 2):  # Pillow then reads EXIF, or makes up 72
            tags.dpi = None
        picture = _pillow.picture_of(image, tags)
    segments = [(name, data) for name, data in image.applist if not data.startswith(_OUTDATED)]
    subsampling = JpegImagePlugin.get_sampling(image)
    is_rgb = image.mode == "RGB" and image.info.get("adobe_transform") == 0
    picture.native = _Native(
        {
            "qtables": [table for _, table in sorted(image.quantization.items())],
            "subsampling": subsampling,
            "progressive": "progressive" in image.info,
            "keep_rgb": is_rgb and subsampling == 0,
            "extra": b"".join(_packed(name, data) for name, data in segments),
        }
    )

    still = Still([picture], lossy=True)
    if "mp" in image.info:
        still.notes.append(
            "the JPEG's further pictures (a preview or an HDR gain map) were not kept"
        )
    if any(sign in (tags.xmp or b"") for sign in (b"MotionPhoto", b"MicroVideo")):
        still.notes.append("the motion photo's video was not kept")

    if "photoshop" in image.info:
        still.extras.append("IPTC data")
    if "comment" in image.info:
        still.extras.append("comment")
    return still


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    if isinstance(picture.native, _Native):
        options = dict(picture.native.options)
        if options["subsampling"] < 0 and picture.model == "rgb":
            options["subsampling"] = 0
            still.notes.append("its rare chroma subsampling was not kept; chroma is now full size")
    else:
        options = _FROM_OTHER_FORMATS | _pillow.tag_options(picture.tags)
        for key in ("exif", "xmp"):
            if len(options.get(key, b"")) > _LARGEST_SEGMENT:
                del options[key]
                still.notes.append(f"the {key.upper()} data is too long for JPEG, and was not kept")
    if picture.tags.dpi:
        options["dpi"] = picture.tags.dpi
    image = _pillow.image_of(picture)
    try:
        _pillow.save(image, path, "JPEG", optimize=True, **options)
    except OSError as error:
        if error.errno is not None:
            raise
        # Pillow's buffer for a second pass is a guess, which noise at top quality exceeds.
        _pillow.save(image, path, "JPEG", **options | {"progressive": False})


def _packed(name: str, data: bytes) -> bytes:
    marker = 0xFFFE if name == "COM" else 0xFFE0 + int(name.removeprefix("APP"))
    return marker.to_bytes(2) + (len(data) + 2).to_bytes(2) + data

"""Truevision's TGA."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import TgaImagePlugin

from acutance.media.metadata import COMMENT, MetadataItem
from acutance.media.stills.codecs import pillow
from acutance.media.stills.picture import Still, Tags

_FOOTER = b"TRUEVISION-XFILE.\0"
_KEPT = ("compression", "id_section", "orientation")


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]


def read(path: Path) -> Still:
    with pillow.open_as(TgaImagePlugin.TgaImageFile, path) as image:
        picture = pillow.picture_of(image, Tags())
    picture.native = _Native({key: image.info[key] for key in _KEPT if key in image.info})
    return Still([picture])


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    options = picture.native.options if isinstance(picture.native, _Native) else {}
    pillow.save(pillow.image_of(picture), path, "TGA", **options)


def inventory(path: Path) -> Iterator[MetadataItem]:
    with path.open("rb") as file:
        yield from [COMMENT] if file.read(1) != b"\0" else []
        file.seek(max(path.stat().st_size - len(_FOOTER) - 8, 0))
        if (footer := file.read()).endswith(_FOOTER):
            yield from [MetadataItem("TGA extension area")] if any(footer[:4]) else []
            yield from [MetadataItem("TGA developer area")] if any(footer[4:8]) else []

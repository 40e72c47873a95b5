"""Truevision's TGA."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import TgaImagePlugin

from acutance.files._holdings import COMMENT, Holding
from acutance.files.stills import _pillow
from acutance.files.stills._picture import Still, Tags

_FOOTER = b"TRUEVISION-XFILE.\0"
_KEPT = ("compression", "id_section", "orientation")


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]


def read(path: Path) -> Still:
    with _pillow.open_as(TgaImagePlugin.TgaImageFile, path) as image:
        picture = _pillow.picture_of(image, Tags())
    picture.native = _Native({key: image.info[key] for key in _KEPT if key in image.info})
    return Still([picture])


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    options = picture.native.options if isinstance(picture.native, _Native) else {}
    _pillow.save(_pillow.image_of(picture), path, "TGA", **options)


def holdings(path: Path) -> Iterator[Holding]:
    with path.open("rb") as file:
        yield from [COMMENT] if file.read(1) != b"\0" else []
        file.seek(max(path.stat().st_size - len(_FOOTER) - 8, 0))
        if (footer := file.read()).endswith(_FOOTER):
            yield from [Holding("TGA extension area")] if any(footer[:4]) else []
            yield from [Holding("TGA developer area")] if any(footer[4:8]) else []

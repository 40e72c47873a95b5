"""BMP."""

import struct
from collections.abc import Iterator
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import BmpImagePlugin

from acutance.media.metadata import PROFILE, RESOLUTION, MetadataItem
from acutance.media.stills.codecs import pillow
from acutance.media.stills.picture import INCH, Still

_FILE_HEADER = 14
_V5_HEADER = 124


def read(path: Path) -> Still:
    with pillow.open_as(BmpImagePlugin.BmpImageFile, path) as image:
        picture = pillow.picture_of(image, pillow.tags_of(image))
    picture.tags.icc = _profile_in(path)
    return Still([picture])


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    image, dpi = pillow.image_of(picture), picture.tags.dpi or (0, 0)
    if picture.alpha is None:
        pillow.save(image, path, "BMP", dpi=dpi)
        return
    # Pillow writes alpha without the header that tells readers so.
    bmp = bytearray(imagecodecs.bmp_encode(np.asarray(image.convert("RGBA"))))
    struct.pack_into("<ii", bmp, _FILE_HEADER + 24, *(round(n / INCH) for n in dpi))
    path.write_bytes(bmp)


def inventory(path: Path) -> Iterator[MetadataItem]:
    with pillow.open_as(BmpImagePlugin.BmpImageFile, path) as image:
        yield from [RESOLUTION] if pillow.tags_of(image).dpi else []
    yield from [PROFILE] if _profile_in(path) else []


def _profile_in(path: Path) -> bytes | None:
    with path.open("rb") as file:
        header = file.read(_FILE_HEADER + _V5_HEADER)[_FILE_HEADER:]
        if header[0] != _V5_HEADER or header[56:60] != b"DEBM":  # for "embedded"
            return None
        offset, size = struct.unpack_from("<II", header, 112)
        file.seek(_FILE_HEADER + offset)
        return file.read(min(size, path.stat().st_size))

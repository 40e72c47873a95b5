"""BMP."""

import struct
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import BmpImagePlugin

from acutance.files.stills import _pillow
from acutance.files.stills._picture import Still

_INCH = 0.0254
_FILE_HEADER = 14
_V5_HEADER = 124


def read(path: Path) -> Still:
    with _pillow.open_as(BmpImagePlugin.BmpImageFile, path) as image:
        picture = _pillow.picture_of(image, _pillow.tags_of(image))
    with path.open("rb") as file:
        header = file.read(_FILE_HEADER + _V5_HEADER)[_FILE_HEADER:]
        if header[0] == _V5_HEADER and header[56:60] == b"DEBM":  # an embedded profile
            offset, size = struct.unpack_from("<II", header, 112)
            file.seek(_FILE_HEADER + offset)
            picture.tags.icc = file.read(min(size, path.stat().st_size))
    return Still([picture])


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    image, dpi = _pillow.image_of(picture), picture.tags.dpi or (0, 0)
    if picture.alpha is None:
        _pillow.save(image, path, "BMP", dpi=dpi)
        return
    # Pillow writes alpha without the header that tells readers so.
    bmp = bytearray(imagecodecs.bmp_encode(np.asarray(image.convert("RGBA"))))
    struct.pack_into("<ii", bmp, _FILE_HEADER + 24, *(round(n / _INCH) for n in dpi))
    path.write_bytes(bmp)

"""WebP. It is written losslessly unless the input was itself lossy."""

import struct
from collections.abc import Iterator
from pathlib import Path

from PIL import WebPImagePlugin

from acutance.files import _holdings as held
from acutance.files._holdings import Holding
from acutance.files.stills import _exif, _pillow
from acutance.files.stills._picture import Still

_QUALITY = 95
_LOSSLESS_EFFORT = 50
_FRAME_HEADER = 16
_STRUCTURAL = (b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF")
_NAMED = {b"ICCP": held.PROFILE, b"XMP ": held.XMP, b"C2PA": held.CREDENTIALS}


def read(path: Path) -> Still:
    webp = path.read_bytes()
    image = _pillow.open_as(WebPImagePlugin.WebPImageFile, path, webp)
    frames = getattr(image, "n_frames", 1)
    plays = image.info.get("loop", 0) if frames > 1 else None
    pictures = _pillow.frames_of(image, _pillow.tags_of(image))
    return Still(pictures, frames, plays, lossy=b"VP8 " in dict(_chunks(webp)))


def write(path: Path, still: Still, *, lossless: bool) -> None:
    pictures = list(still.pictures)
    lossless = lossless or not still.lossy
    options = _pillow.tag_options(pictures[0].tags)
    options |= {"lossless": lossless, "quality": _LOSSLESS_EFFORT if lossless else _QUALITY}
    if still.plays is not None:
        options |= _pillow.animation_options(pictures) | {"loop": still.plays}
    _pillow.save(_pillow.image_of(pictures[0]), path, "WEBP", exact=lossless, **options)


def holdings(path: Path) -> Iterator[Holding]:
    for kind, data in _chunks(path.read_bytes()):
        if kind == b"EXIF":
            yield from _exif.holdings(_exif.bare(bytes(data)))
        elif kind not in _STRUCTURAL:
            yield _NAMED.get(kind) or held.named("WebP chunks", kind)


def _chunks(webp: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """With those that are inside an animation's frames."""
    at, end = 12, min(len(webp), 8 + int.from_bytes(webp[4:8], "little"))
    while at + 8 <= end:
        kind, size = struct.unpack_from("<4sI", webp, at)
        yield kind, memoryview(webp)[at + 8 : at + 8 + size]
        at += 8 + (_FRAME_HEADER if kind == b"ANMF" else size + size % 2)

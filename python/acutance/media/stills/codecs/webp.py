"""WebP. It is written losslessly unless the input was itself lossy."""

import io
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from PIL import WebPImagePlugin

from acutance.media import metadata
from acutance.media.metadata import MetadataItem
from acutance.media.parsers.riff import chunks_in
from acutance.media.stills import exif_block
from acutance.media.stills.codecs import pillow
from acutance.media.stills.picture import Still

_QUALITY = 95
_LOSSLESS_EFFORT = 50
_PARENTS = {b"WEBP": 4, b"ANMF": 16}
_STRUCTURAL = (b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF")
_NAMED = {b"ICCP": metadata.PROFILE, b"XMP ": metadata.XMP, b"C2PA": metadata.CREDENTIALS}


def read(path: Path) -> Still:
    webp = path.read_bytes()
    image = pillow.open_as(WebPImagePlugin.WebPImageFile, path, webp)
    frames = getattr(image, "n_frames", 1)
    plays = image.info.get("loop", 0) if frames > 1 else None
    pictures = pillow.frames_of(image, pillow.tags_of(image))
    return Still(pictures, frames, plays, lossy=b"VP8 " in dict(_chunks(webp)))


def write(path: Path, still: Still, *, lossless: bool) -> None:
    pictures = list(still.pictures)
    lossless = lossless or not still.lossy
    options = pillow.tag_options(pictures[0].tags)
    options |= {"lossless": lossless, "quality": _LOSSLESS_EFFORT if lossless else _QUALITY}
    if still.plays is not None:
        options |= pillow.animation_options(pictures) | {"loop": still.plays}
    pillow.save(pillow.image_of(pictures[0]), path, "WEBP", exact=lossless, **options)


def inventory(path: Path) -> Iterator[MetadataItem]:
    for kind, data in _chunks(path.read_bytes()):
        if kind == b"EXIF":
            yield from exif_block.inventory(exif_block.bare(bytes(data)))
        elif kind not in _STRUCTURAL:
            yield _NAMED.get(kind) or metadata.named("WebP chunks", kind)


def _chunks(webp: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """With those that are inside an animation's frames."""
    chunks = chunks_in(io.BytesIO(webp), _PARENTS)
    end = next(chunks).end
    for chunk in takewhile(lambda chunk: chunk.start <= end, chunks):
        yield chunk.kind, memoryview(webp)[chunk.start : chunk.end]

"""JPEG XL. The decoder gives the pixels upright, and they are written so.

imagecodecs neither reads nor writes a profile. It marks 8 bits as sRGB and all else as linear,
so the header is put right afterwards.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np

from acutance._cpu import cores
from acutance._light import from_linear
from acutance.media import metadata
from acutance.media.colour import LINEAR, SRGB
from acutance.media.limits import check_size
from acutance.media.metadata import MetadataItem
from acutance.media.parsers.boxes import Box, boxes_in
from acutance.media.stills import exif_block
from acutance.media.stills.codecs.jxl_header import Header, header_of, with_colours
from acutance.media.stills.picture import Picture, Still, Tags

_BARE = b"\xff\x0a"
_DISTANCE = 0.5  # half of what can just be seen
_EFFORT = 5
_STRUCTURAL = (b"JXL ", b"ftyp", b"jxll", b"jxlc", b"jxlp", b"jxli", b"Exif")
_NAMED = {
    b"xml ": metadata.XMP,
    b"jumb": metadata.CREDENTIALS,
    b"jhgm": metadata.GAIN_MAP,
    b"jbrd": MetadataItem("means to rebuild the JPEG that it was made from"),
}


def read(path: Path) -> Still:
    jxl = path.read_bytes()
    header, boxes = _parts(jxl)
    check_size(path, header.width, header.height)
    if header.is_animation or header.further_channels:
        what = "an animation" if header.is_animation else "CMYK, or any channel beyond alpha,"
        raise ValueError(f"{what} in JPEG XL is not supported; convert it with libjxl's djxl")
    tags = Tags(exif=exif_block.upright(_exif_in(boxes)), xmp=boxes.get(b"xml "))
    tags.cicp = header.cicp  # None for sRGB, unless it is spelt out
    pixels = imagecodecs.jpegxl_decode(jxl, numthreads=cores())
    picture = Picture.of(
        pixels, tags, bits=max(header.bits, 8) if pixels.dtype.kind == "u" else None
    )
    if pixels.dtype.kind == "f":
        tags.cicp = tags.cicp or SRGB
    picture.alpha = "premultiplied" if header.is_premultiplied else picture.alpha
    if header.bits < 8:
        pixels[:] = picture.from_real(pixels * (255 / (2**header.bits - 1)))
    if header.is_lossy and header.has_profile:  # with no means to apply that, it gives linear light
        colour = picture.pixels[..., : picture.colours]
        colour[:] = picture.from_real(from_linear(colour / np.float32(picture.peak)) * picture.peak)
    return Still([picture], lossy=header.is_lossy)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    tags, is_real = picture.tags, picture.pixels.dtype.kind == "f"
    cicp = tags.cicp or (LINEAR if is_real else SRGB)
    # A lossy encoding converts the samples by what imagecodecs takes them for.
    lossless = lossless or not still.lossy or picture.depth > 8 or not cicp.is_usual
    jxl = imagecodecs.jpegxl_encode(
        replace(picture, pixels=picture.upright()).plain_pixels(),
        effort=_EFFORT,
        distance=None if lossless else _DISTANCE,
        lossless=lossless,
        bitspersample=None if is_real else picture.depth,
        planar=False,
        usecontainer=True,
        numthreads=cores(),
    )
    *opening, codestream = boxes_in(bytes(jxl))
    if lossless:
        data = with_colours(codestream.data, cicp, is_grey=picture.model == "grey")
        codestream = Box(codestream.kind, data)
    exif = exif_block.upright(tags.exif)
    opening += [Box(b"Exif", bytes(4) + exif)] if exif else []
    opening += [Box(b"xml ", tags.xmp)] if tags.xmp else []
    path.write_bytes(b"".join(each.packed() for each in (*opening, codestream)))


def inventory(path: Path) -> Iterator[MetadataItem]:
    header, boxes = _parts(path.read_bytes())
    yield from exif_block.inventory(_exif_in(boxes))
    yield from [metadata.PROFILE] if header.has_profile or header.has_odd_colours else []
    yield from [metadata.THUMBNAIL] if header.has_preview else []
    for kind in boxes.keys() - _STRUCTURAL:
        yield _NAMED.get(kind) or metadata.named("JPEG XL boxes", kind)


def _parts(jxl: bytes) -> tuple[Header, dict[bytes, bytes]]:
    if jxl.startswith(_BARE):
        return header_of(jxl), {}
    boxes, codestream = {}, b""
    for kind, data in boxes_in(jxl):
        if kind in (b"jxlc", b"jxlp"):  # the latter are its parts, each with a number
            codestream += data[4 * (kind == b"jxlp") :][:8192]
        elif kind == b"brob":
            boxes[data[:4]] = bytes(imagecodecs.brotli_decode(data[4:]))
        else:
            boxes[kind] = data
    return header_of(codestream), boxes


def _exif_in(boxes: dict[bytes, bytes]) -> bytes | None:
    data = boxes.get(b"Exif", b"")
    return exif_block.bare(data[4 + int.from_bytes(data[:4]) :])

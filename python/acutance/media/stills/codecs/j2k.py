"""A bare JPEG 2000 codestream. It is written losslessly unless the input was itself lossy."""

import struct
from collections.abc import Iterator
from pathlib import Path

import imagecodecs

from acutance._cpu import cores
from acutance.media.limits import check_size
from acutance.media.metadata import MetadataItem
from acutance.media.still_formats import head_of
from acutance.media.stills.picture import Picture, Still, Tags

_SIZE, _CODING, _COMMENT, _FIRST_TILE = 0xFF51, 0xFF52, 0xFF64, 0xFF90
_DECIBELS = 50  # the lossy encoder's target
_BY_AN_ENCODER = (b"Created by", b"Creator:", b"Kakadu", b"Kdu-", b"Lavc", b"OpenJPH")


def read(path: Path) -> Still:
    return decoded(path, head_of(path), Tags())


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    path.write_bytes(encoded(picture, "j2k", lossless=lossless or not still.lossy))


def inventory(path: Path) -> Iterator[MetadataItem]:
    return comments_in(head_of(path))


def decoded(path: Path, head: bytes, tags: Tags) -> Still:
    """`head` is the start of the codestream that lies in the file."""
    segments = dict(_segments(head))
    if not segments.keys() >= {_SIZE, _CODING}:
        raise ValueError("its header is damaged")
    right, bottom, left, top = struct.unpack_from(">4I", segments[_SIZE], 2)
    check_size(path, right - left, bottom - top)
    depths = [(each & 0x7F) + 1 for each in segments[_SIZE][36::3]]
    pixels = imagecodecs.jpeg2k_decode(path.read_bytes(), planar=False, numthreads=cores())
    bits = max(depths)
    if bits < 8 and pixels.dtype.kind == "u" and pixels.max() < 2**bits:
        pixels, bits = (pixels * (255 / (2**bits - 1)) + 0.5).astype(pixels.dtype), 8
    picture = Picture.of(pixels, tags, bits=max(bits, 8))
    if len(depths) > 4:  # a satellite's bands
        picture.model, picture.alpha = "channels", None
    return Still([picture], lossy=segments[_CODING][9] == 0)


def encoded(picture: Picture, form: str, *, lossless: bool) -> bytes:
    # Measurements are not to be approximated, and their range may be a small part of the type's.
    lossless = lossless or picture.depth > 8
    return bytes(
        imagecodecs.jpeg2k_encode(
            picture.plain_pixels(),
            None if lossless else _DECIBELS,
            codecformat=form,
            bitspersample=picture.depth,
            reversible=lossless,
            planar=False,
            numthreads=cores(),
        )
    )


def comments_in(head: bytes) -> Iterator[MetadataItem]:
    for marker, data in _segments(head):
        if marker == _COMMENT and not data[2:].startswith(_BY_AN_ENCODER):
            yield MetadataItem("codestream's comment")


def _segments(head: bytes) -> Iterator[tuple[int, bytes]]:
    at = 2
    while at + 4 <= len(head):
        marker, size = struct.unpack_from(">HH", head, at)
        if marker == _FIRST_TILE:
            return
        yield marker, head[at + 4 : at + 2 + size]
        at += 2 + size

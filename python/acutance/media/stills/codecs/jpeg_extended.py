"""JPEG of 12 bits, and lossless JPEG, as medical devices write them. Pillow has neither."""

import struct
from pathlib import Path

import numpy as np

from acutance._imports import needs
from acutance.media.limits import check_size
from acutance.media.parsers.jpeg import Structure
from acutance.media.stills.picture import Picture, Tags

_QUANTISATION = 0xDB
# The sum of the standard's table for luma, which a quality of 50 uses as it is.
_USUAL_STEPS = 3688


def is_needed_for(structure: Structure) -> bool:
    return structure.is_lossless or (structure.frame_header or b"\x08")[0] != 8


def decoded(path: Path, jpeg: bytes, structure: Structure, tags: Tags) -> Picture:
    with needs("imagecodecs", "deep or lossless JPEG"):
        import imagecodecs
    bits, height, width, channels = struct.unpack_from(">BHHB", structure.frame_header or b"")
    check_size(path, width, height)
    if jpeg[structure.end - 2 : structure.end] != b"\xff\xd9":
        raise ValueError("it was cut short")
    if channels not in (1, 3):
        raise ValueError(
            f"deep or lossless JPEG is read as grey or RGB, and it has {channels} channels"
        )
    pixels = imagecodecs.jpeg8_decode(jpeg)
    if bits < 8:
        pixels = np.rint(pixels * (255 / (2**bits - 1))).astype(np.uint8)
    return Picture.of(pixels, tags, bits=max(bits, 8))


def encoded(picture: Picture, like: Structure) -> bytes:
    import imagecodecs

    pixels, depth = picture.plain_pixels(), picture.depth
    if like.is_lossless:
        jpeg = imagecodecs.jpeg8_encode(pixels, lossless=True, bitspersample=depth)
    else:
        jpeg = imagecodecs.jpeg8_encode(
            pixels, _quality_of(like), subsampling="444", bitspersample=depth
        )
    if (dpi := picture.tags.dpi) and jpeg[6:11] == b"JFIF\0":
        density = struct.pack(">BHH", 1, *(min(round(each), 0xFFFF) for each in dpi))
        return bytes(jpeg[:13] + density + jpeg[18:])
    return bytes(jpeg)


def _quality_of(structure: Structure) -> int:
    """libjpeg's, whose steps are no coarser than those of the first table."""
    table = next(each.data for each in structure.segments if each.marker == _QUANTISATION)
    steps = np.frombuffer(table, ">u2" if table[0] >> 4 else "u1", 64, 1)
    return int(np.clip(np.ceil(100 - 50 * steps.sum() / _USUAL_STEPS), 50, 100))

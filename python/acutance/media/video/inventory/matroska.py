"""The elements of a Matroska file's header (RFC 9559). FFmpeg reads its tags."""

from collections.abc import Iterator
from typing import BinaryIO

from acutance.media.metadata import MetadataItem
from acutance.media.parsers.ebml import elements_in
from acutance.media.video.inventory.decoded import CROP, DOLBY_VISION, STEREO

_CLUSTER = 0x1F43B675
# The segment, its information, the tracks, one track, and its video.
_PARENTS = (0x18538067, 0x1549A966, 0x1654AE6B, 0xAE, 0xE0)
# They lay the file out, or FFmpeg gives them as properties, tags, chapters or attachments.
_STRUCTURAL = frozenset({
    0x1A45DFA3, 0x114D9B74, 0x1C53BB6B, 0x1941A469, 0x1043A770, 0x1254C367, 0xEC, 0xBF, 0x73A4,
    0x7384, 0x2AD7B1, 0x4489, 0x4461, 0x7BA9, 0x4D80, 0x5741, 0xD7, 0x73C5, 0x83, 0xB9, 0x88,
    0x55AA, 0x55AB, 0x55AC, 0x55AD, 0x55AE, 0x55AF, 0x9C, 0x6DE7, 0x6DF8, 0x23E383, 0x234E7A,
    0x23314F, 0x55EE, 0x536E, 0x22B59C, 0x22B59D, 0x86, 0x63A2, 0x258688, 0xAA, 0x56AA, 0x56BB,
    0xE1, 0x6D80, 0x9A, 0x9D, 0x53C0, 0xB0, 0xBA, 0x54B0, 0x54BA, 0x54B2, 0x54B3, 0x2EB524,
    0x2383E3, 0x55B0, 0x7670,
})  # fmt: skip
_ADDITIONS = 0x41E4
_NAMED = {
    **dict.fromkeys((0x54AA, 0x54BB, 0x54CC, 0x54DD), CROP),
    **dict.fromkeys((0x3CB923, 0x3EB923, 0x4444), MetadataItem("links to other Matroska files")),
    0x53B8: STEREO,
}


def inventory(file: BinaryIO) -> Iterator[MetadataItem]:
    for element, _, size in elements_in(file, _PARENTS):
        if element == _CLUSTER:
            return
        if element in _PARENTS or element in _STRUCTURAL:
            continue
        value = file.read(min(size or 0, 256))
        if element == _ADDITIONS:  # a video's alpha is one too
            yield from [DOLBY_VISION] if b"dvcC" in value or b"dvvC" in value else []
        elif any(value):
            yield _NAMED.get(element) or MetadataItem("Matroska elements", f"0x{element:X}")

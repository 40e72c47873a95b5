"""The elements of a Matroska file's header (RFC 9559). FFmpeg reads its tags."""

from collections.abc import Iterator
from typing import BinaryIO

from acutance.files._holdings import Holding
from acutance.files.video.holdings._decoded import CROP, DOLBY_VISION, STEREO

_CLUSTER = 0x1F43B675
# The segment, its information, the tracks, one track, and its video.
_PARENTS = (0x18538067, 0x1549A966, 0x1654AE6B, 0xAE, 0xE0)
# They lay the file out, or FFmpeg gives them as properties, tags, chapters or attachments.
_STRUCTURAL = frozenset(
    int(each, 16)
    for each in [
        "1A45DFA3",
        "114D9B74",
        "1C53BB6B",
        "1941A469",
        "1043A770",
        "1254C367",
        "EC",
        "BF",
        "73A4",
        "7384",
        "2AD7B1",
        "4489",
        "4461",
        "7BA9",
        "4D80",
        "5741",
        "D7",
        "73C5",
        "83",
        "B9",
        "88",
        "55AA",
        "55AB",
        "55AC",
        "55AD",
        "55AE",
        "55AF",
        "9C",
        "6DE7",
        "6DF8",
        "23E383",
        "234E7A",
        "23314F",
        "55EE",
        "536E",
        "22B59C",
        "22B59D",
        "86",
        "63A2",
        "258688",
        "AA",
        "56AA",
        "56BB",
        "E1",
        "6D80",
        "9A",
        "9D",
        "53C0",
        "B0",
        "BA",
        "54B0",
        "54BA",
        "54B2",
        "54B3",
        "2EB524",
        "2383E3",
        "55B0",
        "7670",
    ]
)
_ADDITIONS = 0x41E4
_NAMED = {
    **dict.fromkeys((0x54AA, 0x54BB, 0x54CC, 0x54DD), CROP),
    **dict.fromkeys((0x3CB923, 0x3EB923, 0x4444), Holding("links to other Matroska files")),
    0x53B8: STEREO,
}


def holdings(file: BinaryIO) -> Iterator[Holding]:
    at = 0
    while True:
        file.seek(at)
        element, size = _number(file), _number(file)
        if not element or not size or element == _CLUSTER:
            return
        size -= 1 << size.bit_length() - 1  # the bit that marks its length
        at = file.tell() + (0 if element in _PARENTS else size)
        if element in _PARENTS or element in _STRUCTURAL:
            continue
        value = file.read(min(size, 256))
        if element == _ADDITIONS:  # a video's alpha is one too
            yield from [DOLBY_VISION] if b"dvcC" in value or b"dvvC" in value else []
        elif any(value):
            yield _NAMED.get(element) or Holding("Matroska elements", f"0x{element:X}")


def _number(file: BinaryIO) -> int:
    """Its first byte's leading zeros tell its length. Zero if there is none."""
    first = file.read(1)
    return int.from_bytes(first + file.read(8 - first[0].bit_length())) if any(first) else 0

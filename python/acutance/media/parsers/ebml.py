"""The elements that Matroska and WebM files are made of (RFC 8794)."""

from collections.abc import Collection, Iterator
from typing import BinaryIO, NamedTuple

SIGNATURE = b"\x1a\x45\xdf\xa3"


class Element(NamedTuple):
    id: int
    start: int  # of its data
    size: int | None  # a recorder that cannot seek back leaves it unknown


def elements_in(file: BinaryIO, parents: Collection[int] = ()) -> Iterator[Element]:
    """Each of the `parents` is followed by the elements inside it."""
    file.seek(0)
    while (id := _number(file)) and (marked := _number(file)):
        marker = 1 << marked.bit_length() - 1  # the bit that tells its length
        size, start = marked - marker, file.tell()
        yield Element(id, start, None if size == marker - 1 else size)
        file.seek(start + (0 if id in parents else size))


def _number(file: BinaryIO) -> int:
    """Its first byte's leading zeros tell its length. Zero if there is none."""
    first = file.read(1)
    return int.from_bytes(first + file.read(8 - first[0].bit_length())) if any(first) else 0

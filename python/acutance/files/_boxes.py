"""The boxes that MP4, QuickTime, HEIF, JPEG 2000 and JPEG XL files are made of."""

import os
import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

PICTURE_ENTRY = 78  # bytes of a video's sample entry, before its boxes
XMP_UUID = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")


class Box(NamedTuple):
    kind: bytes
    data: bytes

    def packed(self) -> bytes:
        return (8 + len(self.data)).to_bytes(4) + self.kind + self.data


class Place(NamedTuple):
    """Where a box's data lies in a file."""

    kind: bytes
    start: int
    size: int

    def past(self, count: int) -> "Place":
        """The rest, after so many bytes."""
        return Place(self.kind, self.start + count, self.size - count)

    def read(self, file: BinaryIO, most: int | None = None) -> bytes:
        file.seek(self.start)
        return file.read(self.size if most is None else min(most, self.size))


def boxes_in(data: bytes) -> Iterator[Box]:
    at = 0
    while at + 8 <= len(data):
        kind, header, size = _header(data[at : at + 16], len(data) - at)
        yield Box(kind, data[at + header : at + size])
        at += size


def places_in(file: BinaryIO, within: Place | None = None) -> Iterator[Place]:
    """Reads only the headers. Whatever follows that is no box comes last, with an empty kind."""
    at, end = (within.start, within.start + within.size) if within else (0, _size_of(file))
    while at + 8 <= end:
        file.seek(at)
        kind, header, size = _header(file.read(16), end - at)
        if at + size > end or not any(kind):
            yield Place(b"", at, end - at)
            return
        yield Place(kind, at + header, size - header)
        at += size


def _header(head: bytes, left: int) -> tuple[bytes, int, int]:
    """The kind, and the sizes of the header and of the whole box."""
    size, kind = struct.unpack_from(">I4s", head)
    header = 8
    if size == 1:
        size, header = int.from_bytes(head[8:]), 16
    return kind, header, max(size or left, header)


def _size_of(file: BinaryIO) -> int:
    return file.seek(0, os.SEEK_END)

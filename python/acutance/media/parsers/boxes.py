"""The boxes that MP4, QuickTime, HEIF, JPEG 2000 and JPEG XL files are made of."""

import io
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
    """Where the data of a box, or of a RIFF chunk, lies in a file."""

    kind: bytes
    start: int
    size: int

    @property
    def end(self) -> int:
        return self.start + self.size

    def past(self, count: int) -> "Place":
        """The rest, after so many bytes."""
        return Place(self.kind, self.start + count, self.size - count)

    def read(self, file: BinaryIO, most: int | None = None) -> bytes:
        file.seek(self.start)
        return file.read(self.size if most is None else min(most, self.size))


def stated_places(file: BinaryIO, within: Place | None = None) -> Iterator[Place]:
    """Reads only the headers, and takes them at their word: the last may run past the end."""
    at, end = (within.start, within.end) if within else (0, file.seek(0, os.SEEK_END))
    while at + 8 <= end:
        file.seek(at)
        size, kind = struct.unpack(">I4s", file.read(8).ljust(8, b"\0"))
        size, header = (int.from_bytes(file.read(8)), 16) if size == 1 else (size, 8)
        place = Place(kind, at + header, max((size or end - at) - header, 0))
        yield place
        at = place.end


def places_in(file: BinaryIO, within: Place | None = None) -> Iterator[Place]:
    """Whatever follows the last whole box comes last, with an empty kind."""
    at, end = (within.start, within.end) if within else (0, file.seek(0, os.SEEK_END))
    for place in stated_places(file, within):
        if place.end > end or not any(place.kind):
            yield Place(b"", at, end - at)
            return
        yield place
        at = place.end


def boxes_in(data: bytes) -> Iterator[Box]:
    for place in stated_places(io.BytesIO(data)):
        yield Box(place.kind, data[place.start : place.end])

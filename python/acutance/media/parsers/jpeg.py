"""The structure of a JPEG file: its segments, and what follows the picture's end."""

import mmap
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from acutance.media.parsers.ifd import Directories

APP0, COM = 0xE0, 0xFE
INDEX = APP0 + 2, b"MPF\0"  # of the further pictures in the file (CIPA DC-007)

_MARKER = re.compile(rb"\xff[^\0\x01\xd0-\xd8\xff]")  # with a length; or the end
_END = 0xD9
_FRAME_HEADERS = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_LOSSLESS_FRAMES = 0xC3, 0xCB
_ENTRIES = 0xB002
_PADDING = 4096  # that a camera may leave between frames


class Segment(NamedTuple):
    marker: int
    data: bytes
    start: int  # of the data, in the file

    def is_a(self, marker: int, prefix: bytes) -> bool:
        return self.marker == marker and self.data.startswith(prefix)

    def packed(self) -> bytes:
        return bytes([0xFF, self.marker]) + (len(self.data) + 2).to_bytes(2) + self.data


@dataclass(frozen=True)
class Structure:
    segments: list[Segment]
    end: int  # of the first picture

    @classmethod
    def of(cls, jpeg: bytes | mmap.mmap, start: int = 0) -> "Structure":
        segments: list[Segment] = []
        at = start
        while found := _MARKER.search(jpeg, at):
            if (marker := found[0][1]) == _END:
                return cls(segments, found.end())
            data_at = found.end() + 2
            at = found.end() + max(int.from_bytes(jpeg[found.end() : data_at]), 2)
            segments.append(Segment(marker, jpeg[data_at:at], data_at))
        return cls(segments, len(jpeg))

    @property
    def metadata(self) -> list[Segment]:
        return [each for each in self.segments if each.marker >= APP0]

    @property
    def index(self) -> Segment | None:
        return next((each for each in self.segments if each.is_a(*INDEX)), None)

    @property
    def frame_header(self) -> bytes | None:
        return next((each.data for each in self.segments if each.marker in _FRAME_HEADERS), None)

    @property
    def is_lossless(self) -> bool:
        return any(each.marker in _LOSSLESS_FRAMES for each in self.segments)


def with_segments(jpeg: bytes, segments: bytes) -> bytes:
    """After its JFIF segment, which must come first. One that is among them replaces that."""
    first = Structure.of(jpeg).segments[0]
    at = first.start + len(first.data) if first.marker == APP0 else 2
    return jpeg[: 2 if segments[4:9] == b"JFIF\0" else at] + segments + jpeg[at:]


def has_further_frames(path: Path) -> bool:
    """A gain map, a preview or a stereo pair's other half is indexed, or of another size."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as jpeg:
        first = Structure.of(jpeg)
        following = jpeg.find(b"\xff\xd8\xff", first.end, first.end + _PADDING)
        if following < 0 or first.index:
            return False
        return Structure.of(jpeg, following).frame_header == first.frame_header


def with_trailer(jpeg: bytes, trailer: bytes, former: Structure) -> bytes:
    """`trailer` followed the `former` picture, whose index `jpeg` still has.

    XMP and the makers' own trailers count from the file's end, so only the index must change.
    """
    new = Structure.of(jpeg)
    whole = bytearray(jpeg + trailer)
    if new.index and former.index:
        moved = (new.end - new.index.start) - (former.end - former.index.start)
        for order, at in _entries(new.index):
            size, offset = struct.unpack_from(f"{order}II", whole, at + 4)
            size, offset = (size, max(offset + moved, 0)) if offset else (new.end, 0)
            struct.pack_into(f"{order}II", whole, at + 4, size, offset)
    return bytes(whole)


def _entries(index: Segment) -> Iterator[tuple[str, int]]:
    """The byte order of each picture's entry, and its place in the file."""
    tiff = Directories(data := index.data[4:])
    for tag in tiff.tags():
        if tag.code == _ENTRIES:
            for at in range(tag.start, min(tag.end, len(data)) - 15, 16):
                yield tiff.order, index.start + 4 + at

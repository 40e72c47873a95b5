"""Image file directories, as in TIFF, BigTIFF, EXIF and JPEG's index of further pictures."""

import mmap
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

SHORT, LONG, RATIONAL = 3, 4, 5
# The bytes of one value, by its type.
_SIZES = dict(enumerate((1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4), 1)) | {16: 8, 17: 8, 18: 8}


class Tag(NamedTuple):
    code: int
    kind: int
    start: int  # of its values, in the entry itself if they fit there
    end: int


class Directories:
    """Of data that starts with a TIFF header. Past its end, `struct.error` is raised."""

    def __init__(self, data: bytes | mmap.mmap) -> None:
        self._data, self.order = data, "<" if data[:2] == b"II" else ">"
        self._count, self._offset = "QQ" if b"+" in data[2:4] else "HI"
        self._width = struct.calcsize(f"={self._offset}")
        self._entry = struct.Struct(f"{self.order}HH{2 * self._offset}")

    def offset_at(self, at: int) -> int:
        return int(struct.unpack_from(self.order + self._offset, self._data, at)[0])

    def entries_of(self, directory: int | None = None) -> range:
        """Where they lie, by default in the first. The offset of the next directory follows."""
        directory = self.offset_at(self._width) if directory is None else directory
        [count] = struct.unpack_from(self.order + self._count, self._data, directory)
        first = directory + struct.calcsize(f"={self._count}")
        return range(first, first + count * self._entry.size, self._entry.size)

    def tags(self, directory: int | None = None) -> Iterator[Tag]:
        """As far as the directory is whole."""
        with suppress(struct.error):
            for at in self.entries_of(directory):
                code, kind, count, offset = self._entry.unpack_from(self._data, at)
                size = count * _SIZES.get(kind, 0)
                start = offset if size > self._width else at + self._entry.size - self._width
                yield Tag(code, kind, start, start + size)

    def numbers(self, tag: Tag) -> tuple[int, ...]:
        """Its shorts, or else longs; none if they are cut off."""
        letter, size = ("H", 2) if tag.kind == SHORT else ("I", 4)
        with suppress(struct.error):
            form = f"{self.order}{(tag.end - tag.start) // size}{letter}"
            return struct.unpack_from(form, self._data, tag.start)
        return ()

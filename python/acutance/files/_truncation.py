"""Tells a file that was cut short from one that ends.

Demuxers end quietly at a cut, and counting frames misjudges edit lists and variable rates. But
the common containers state their own size.
"""

from pathlib import Path
from typing import BinaryIO

_MP4_BOXES = {b"ftyp", b"moov", b"mdat", b"moof", b"free", b"skip", b"wide"}
_MATROSKA = b"\x1a\x45\xdf\xa3"


def missing_bytes(path: Path) -> int:
    """How much shorter the file is than it says. Zero for containers that do not say."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(12)
        if head[4:8] in _MP4_BOXES:
            stated = _mp4_size(file, size)
        elif head.startswith(_MATROSKA):
            stated = _matroska_size(file)
        elif head.startswith(b"RIFF") and head[4:8] != b"\xff" * 4:
            stated = 8 + int.from_bytes(head[4:8], "little")
        elif head.startswith(b"GIF8"):
            stated = _gif_size(file, head)
        else:
            stated = 0
    return max(stated - size, 0)


def _mp4_size(file: BinaryIO, actual: int) -> int:
    position = 0
    while position + 8 <= actual:
        file.seek(position)
        head = file.read(16)
        size = int.from_bytes(head[:4])
        if size == 1:
            size = int.from_bytes(head[8:])
        # Zero runs to the end of the file. And some cameras append data that is no box.
        if size < 8 or (position + size > actual and head[4:8] not in _MP4_BOXES):
            break
        position += size
    return position


def _gif_size(file: BinaryIO, head: bytes) -> int:
    """At least this; a GIF states only the size of each next block."""

    def palette(flags: bytes) -> int:
        return 6 << (flags[0] & 7) if flags and flags[0] & 0x80 else 0

    position = file.seek(13 + palette(head[10:11]))
    while (kind := file.read(1)) in (b"!", b","):
        file.seek(1 + (palette(file.read(9)[8:]) if kind == b"," else 0), 1)
        while (length := file.read(1)) != b"\0":
            if not length:
                return file.tell() + 1
            file.seek(length[0], 1)
        position = file.tell()
    return position


def _matroska_size(file: BinaryIO) -> int:
    end = 0
    for _ in ("header", "segment"):
        file.seek(end + 4)
        field = file.read(8)
        if not field or field[0] == 0:
            return 0
        length = 9 - field[0].bit_length()
        unknown = (1 << 7 * length) - 1  # written by recorders that cannot seek back
        size = int.from_bytes(field[:length]) & unknown
        if size == unknown:
            return 0
        end += 4 + length + size
    return end

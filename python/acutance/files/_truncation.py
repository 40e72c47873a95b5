"""Tells a file that was cut short from one that ends.

Demuxers end quietly at a cut, and counting frames misjudges edit lists and variable rates. But
the common containers state their own size.
"""

import re
import struct
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_MP4_BOXES = {b"ftyp", b"moov", b"mdat", b"moof", b"free", b"skip", b"wide"}
MATROSKA = b"\x1a\x45\xdf\xa3"
_FLV_TAGS = 8, 9, 18
_SER_HEADER = 178


def missing_bytes(path: Path) -> int:
    """How much shorter the file is than it says. Zero for containers that do not say."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(14)
        if is_mp4(head):
            stated = _mp4_size(file, size)
        elif head.startswith(MATROSKA):
            stated = _matroska_size(file)
        elif head.startswith(b"RIFF") and head[4:8] != b"\xff" * 4:
            stated = 8 + int.from_bytes(head[4:8], "little")
        elif head.startswith(b"GIF8"):
            stated = _gif_size(file)
        elif head.startswith(b"FLV\1"):
            stated = _flv_size(file, size)
        elif head == b"LUCAM-RECORDER":
            stated = ser_layout(file)[1]
        else:
            stated = 0
    return max(stated - size, 0)


def is_mp4(head: bytes) -> bool:
    return head[4:8] in _MP4_BOXES


def ser_layout(file: BinaryIO) -> tuple[int, int]:
    """The number of frames, and where they end."""
    file.seek(0)
    header = file.read(_SER_HEADER).ljust(_SER_HEADER, b"\0")
    colour, _, width, height, depth, count = struct.unpack_from("<6I", header, 18)
    return count, _SER_HEADER + count * width * height * -(-depth // 8) * (
        3 if colour >= 100 else 1
    )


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


def gif_blocks(file: BinaryIO) -> Iterator[bytes]:
    """The first bytes of each. The file is left after the last, or if cut, past its end."""

    def palette(flags: bytes) -> int:
        return 6 << (flags[0] & 7) if flags and flags[0] & 0x80 else 0

    file.seek(10)
    position = file.seek(13 + palette(file.read(1)))
    while (start := file.read(16)).startswith((b"!", b",")):
        file.seek(position + (11 + palette(start[9:10]) if start.startswith(b",") else 2))
        while (length := file.read(1)) != b"\0":
            if not length:
                file.seek(1, 1)
                return
            file.seek(length[0], 1)
        position = file.tell()
        yield start
    file.seek(position)


def _gif_size(file: BinaryIO) -> int:
    """At least this; a GIF states only the size of each next block."""
    deque(gif_blocks(file), 0)
    return file.tell()


def _flv_size(file: BinaryIO, actual: int) -> int:
    """At least this. A recorder that was cut off never went back to state the size."""
    file.seek(0)
    stated = re.search(rb"\0\x08filesize\0(.{8})", file.read(4096), re.DOTALL)
    if stated and actual <= (size := struct.unpack(">d", stated[1])[0]) < 2**53:
        return int(size)
    position = file.seek(13)
    while (tag := file.read(4)) and tag[0] & 0x1F in _FLV_TAGS:
        position = file.seek(position + 11 + int.from_bytes(tag[1:]) + 4)
    return position - 4  # some leave out the last tag's closing size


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

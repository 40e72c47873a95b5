"""Tells a file that was cut short from one that ends.

Demuxers end quietly at a cut, and counting frames misjudges edit lists and variable rates. But
the common containers state their own size.
"""

import re
import struct
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from acutance.media.parsers import ebml
from acutance.media.parsers.boxes import stated_places
from acutance.media.parsers.riff import chunks_in

_MP4_BOXES = {b"ftyp", b"moov", b"mdat", b"moof", b"free", b"skip", b"wide"}
_FLV_TAGS = 8, 9, 18
_SER_HEADER = 178


def missing_bytes(path: Path) -> int:
    """How much shorter the file is than it says. Zero for containers that do not say."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(14)
        if is_mp4(head):
            stated = _mp4_size(file, size)
        elif head.startswith(ebml.SIGNATURE):
            stated = _matroska_size(file)
        elif head.startswith(b"RIFF") and head[4:8] != b"\xff" * 4:
            stated = next((chunk.end for chunk in chunks_in(file, {})), 0)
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
    """Some cameras append data that is no box, so only a known one counts past the end."""
    boxes = stated_places(file)
    return max((box.end for box in boxes if box.end <= actual or box.kind in _MP4_BOXES), default=0)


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
    for _, start, size in islice(ebml.elements_in(file), 1, 2):  # the segment follows the header
        return 0 if size is None else start + size
    return 0

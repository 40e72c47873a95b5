"""The chunks that AVI and WebP files are made of."""

import struct
from collections.abc import Iterator, Mapping
from typing import BinaryIO

from acutance.media.parsers.boxes import Place


def chunks_in(file: BinaryIO, parents: Mapping[bytes, int]) -> Iterator[Place]:
    """A list has its own type for a kind. Each of the `parents` is followed by the chunks inside
    it, which start so many bytes in."""
    at = file.seek(0)
    while len(head := file.read(12)) >= 8 and head[:4].isascii() and all(head[:4]):
        kind, size = struct.unpack_from("<4sI", head)
        chunk = Place(head[8:] if kind in (b"RIFF", b"LIST") else kind, at + 8, size)
        yield chunk
        at = file.seek(chunk.start + parents.get(chunk.kind, size + size % 2))

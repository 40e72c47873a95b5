"""The chunks of an AVI file."""

import struct
from collections.abc import Iterator
from typing import BinaryIO

from acutance.files._holdings import XMP, Holding, named

_PARENTS = (b"AVI ", b"hdrl", b"strl")
# FFmpeg reads the last three as tags.
_STRUCTURAL = (
    *(b"avih", b"strh", b"strf", b"indx", b"odml", b"vprp", b"movi", b"idx1", b"AVIX"),
    *(b"JUNK", b"JUNQ", b"PAD ", b"INFO", b"IDIT", b"strn"),
)


def holdings(file: BinaryIO) -> Iterator[Holding]:
    at = file.seek(0)
    while len(head := file.read(12)) >= 8 and head[:4].isascii() and all(head[:4]):
        kind, size = struct.unpack_from("<4sI", head)
        kind = head[8:] if kind in (b"RIFF", b"LIST") else kind
        if kind == b"movi" and not size:  # a recorder never came back to fill it in
            return
        at = file.seek(at + (12 if kind in _PARENTS else 8 + size + size % 2))
        if kind not in _PARENTS and kind not in _STRUCTURAL:
            yield XMP if kind == b"_PMX" else named("AVI chunks", kind)

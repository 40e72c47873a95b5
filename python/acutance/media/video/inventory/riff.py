"""The chunks of an AVI file."""

from collections.abc import Iterator
from typing import BinaryIO

from acutance.media.metadata import XMP, MetadataItem, named
from acutance.media.parsers.riff import chunks_in

_PARENTS = dict.fromkeys((b"AVI ", b"hdrl", b"strl"), 4)
# FFmpeg reads the last three as tags.
_STRUCTURAL = (
    *(b"avih", b"strh", b"strf", b"indx", b"odml", b"vprp", b"movi", b"idx1", b"AVIX"),
    *(b"JUNK", b"JUNQ", b"PAD ", b"INFO", b"IDIT", b"strn"),
)


def inventory(file: BinaryIO) -> Iterator[MetadataItem]:
    for kind, _, size in chunks_in(file, _PARENTS):
        if kind == b"movi" and not size:  # a recorder never came back to fill it in
            return
        if kind not in _PARENTS and kind not in _STRUCTURAL:
            yield XMP if kind == b"_PMX" else named("AVI chunks", kind)

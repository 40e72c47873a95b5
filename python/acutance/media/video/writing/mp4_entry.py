"""Amends a finished MP4 whose H.264 changes its header midway, which nobody could foresee.

Nothing moves: boxes are only renamed or filled in.
"""

from collections.abc import Iterator, Set
from pathlib import Path
from typing import BinaryIO

from acutance.media.parsers.boxes import PICTURE_ENTRY, Place, places_in
from acutance.media.video.presentation import ASPECT, COLOURS, FIELDS

# They state one value for all frames, and count over what the frames say.
_OVERRIDING = {b"fiel": FIELDS, b"pasp": ASPECT, b"colr": COLOURS}
_TO_THE_ENTRIES = b"mdia", b"minf", b"stbl", b"stsd"


def follow_the_frames(path: Path, changes: Set[str]) -> None:
    """`avc3` is the kind of track that may have headers among its frames (ISO/IEC 14496-15)."""
    with path.open("rb+") as file:
        track, entry = next(_h264_entries(file))
        _rename(file, entry, b"avc3")
        for box in list(places_in(file, entry.past(PICTURE_ENTRY))):
            if _OVERRIDING.get(box.kind) in changes:
                _rename(file, box, b"free")
        if ASPECT in changes:  # the size to show it at, in 16.16 bits, would state one too
            size, header = entry.read(file, 28)[24:], next(_within(file, track, b"tkhd"))
            file.seek(header.end - 8)
            file.write(size[:2] + bytes(2) + size[2:] + bytes(2))


def _h264_entries(file: BinaryIO) -> Iterator[tuple[Place, Place]]:
    for track in _within(file, None, b"moov", b"trak"):
        for entries in _within(file, track, *_TO_THE_ENTRIES):
            yield from ((track, each) for each in _within(file, entries.past(8), b"avc1"))


def _within(file: BinaryIO, parent: Place | None, kind: bytes, *further: bytes) -> Iterator[Place]:
    for place in [each for each in places_in(file, parent) if each.kind == kind]:
        yield from _within(file, place, *further) if further else [place]


def _rename(file: BinaryIO, box: Place, kind: bytes) -> None:
    file.seek(box.start - 4)
    file.write(kind)

"""The boxes of MP4 and QuickTime files."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from acutance.media import metadata
from acutance.media.metadata import MetadataItem
from acutance.media.parsers.boxes import PICTURE_ENTRY, XMP_UUID, Box, Place, boxes_in, places_in
from acutance.media.stills import xmp_packet
from acutance.media.truncation import is_mp4, missing_bytes
from acutance.media.video.inventory.decoded import (
    AMBIENT,
    CROP,
    DOLBY_VISION,
    SPHERICAL,
    STEREO,
    tag,
)
from acutance.media.video.writing.tags import is_outdated

# Those that hold further boxes, and how many bytes of their own come first.
_PARENTS = dict.fromkeys((b"moov", b"trak", b"mdia", b"minf", b"stbl", b"udta", b"ilst"), 0)
_PARENTS |= {b"meta": 4, b"stsd": 8}
_STRUCTURAL = frozenset(
    b"""ftyp mdat free skip wide moof mfra sidx ssix styp pdin mvhd mvex iods tkhd edts tref tapt
    load mdhd hdlr elng vmhd smhd nmhd sthd gmhd dinf stts ctts cslg stss stps sdtp stsc stsz stz2
    stco co64 sgpd sbgp avcC hvcC vvcC av1C vpcC esds glbl d263 btrt pasp colr fiel chrm mdcv clli
    SmDm CoLL ccst""".split()
)
# FFmpeg reads these as chapters, cover art, or tags whose values are no text.
_READ_BY_FFMPEG = frozenset(
    b"""chpl covr loci trkn disk gnre cpil hdvd pgap rtng stik tves tvsn kind \xa9too \xa9swr
    \xa9enc""".split()
)
_NAMED = {
    b"": metadata.TRAILER,
    b"XMP_": metadata.XMP,
    XMP_UUID: metadata.XMP,
    bytes.fromhex("ffcc8263f8554a938814587a02521fdd"): SPHERICAL,
    bytes.fromhex("d8fec3d61b0e483c92975828877ec481"): metadata.CREDENTIALS,
    b"sefd": MetadataItem("Samsung data (SEF), such as its slow-motion segments"),
    b"GPMF": MetadataItem("GoPro settings (GPMF)"),
    b"HMMT": MetadataItem("GoPro highlights"),
    b"amve": AMBIENT,
    b"sv3d": SPHERICAL,
    **dict.fromkeys((b"st3d", b"vexu", b"lhvC"), STEREO),
    **dict.fromkeys((b"dvcC", b"dvvC", b"dvwC"), DOLBY_VISION),
}
_LONGEST_TAG = 1 << 20
_DEEPEST = 8


def inventory(file: BinaryIO, tag_values: Sequence[str]) -> Iterator[MetadataItem]:
    """A box whose text FFmpeg gave as a tag is listed as that tag, and not here."""
    texts = tuple(value.encode(errors="surrogateescape") for value in tag_values)
    for place in _leaves(file):
        if place.kind in _STRUCTURAL or place.kind in _READ_BY_FFMPEG or place.kind[:1] == b"\0":
            continue  # the last are the values of numbered keys
        data = place.read(file, _LONGEST_TAG)
        if place.kind == b"keys":
            keys = (key.data.decode(errors="replace") for key in boxes_in(data[8:]))
            yield from (tag(key) for key in keys if not is_outdated(key))
        elif place.kind == b"uuid":
            yield _NAMED.get(data[:16]) or MetadataItem("MP4 boxes", f"uuid {data[:16].hex()}")
        elif place.kind == b"clap":
            yield CROP
        elif place.kind in _NAMED:
            is_cut = place.kind == b"" and missing_bytes(Path(file.name))
            yield from [_NAMED[place.kind]] if data.strip(b"\0") and not is_cut else []
        elif not _says_one_of(texts, data):
            yield metadata.named("MP4 boxes", place.kind)


def carry_xmp(input: Path, output: Path, *, with_pictures: bool) -> None:
    """FFmpeg cannot. As a box of its own at the end, it moves nothing else."""
    if not input.is_file():
        return
    with input.open("rb") as file:
        for place in _leaves(file) if is_mp4(file.read(8)) else ():
            if place.kind == b"XMP_" or (
                place.kind == b"uuid" and place.read(file, 16) == XMP_UUID
            ):
                stored = place.read(file).removeprefix(XMP_UUID)
                if xmp := stored if with_pictures else xmp_packet.without_pictures(stored):
                    with output.open("ab") as end:
                        end.write(Box(b"uuid", XMP_UUID + xmp).packed())
                return


def _says_one_of(texts: tuple[bytes, ...], data: bytes) -> bool:
    """After its own small header, or that of iTunes' free-form tags."""
    text = data.rstrip(b"\0")
    most = len(text) if data[4:8] == b"mean" else 16
    return any(text.endswith(each) and len(text) - len(each) <= most for each in texts)


def _leaves(file: BinaryIO, parent: Place | None = None, depth: int = 0) -> Iterator[Place]:
    for place in list(places_in(file, parent)):
        if parent and parent.kind == b"stsd":
            yield from _of_sample_entry(file, place)
        elif place.kind in _PARENTS and depth < _DEEPEST:
            # QuickTime's `meta` has no version before its first box, as MP4's has.
            own = 0 if place.read(file, 8)[4:] == b"hdlr" else _PARENTS[place.kind]
            yield from _leaves(file, place.past(own), depth + 1)
        elif place.kind or parent is None:
            yield place


def _of_sample_entry(file: BinaryIO, entry: Place) -> Iterator[Place]:
    """Only a video's, since other tracks are copied whole. A crop of nothing is left out."""
    head = entry.read(file, PICTURE_ENTRY)
    if len(head) < PICTURE_ENTRY or head[-2:] != b"\xff\xff":  # which says "no palette"
        return
    for place in list(places_in(file, entry.past(PICTURE_ENTRY))):
        if place.kind == b"clap" and place.size >= 16:
            across, per_across, down, per_down = struct.unpack(">4I", place.read(file, 16))
            width, height = struct.unpack_from(">HH", head, 24)
            if (across, down) == (width * per_across, height * per_down):
                continue
        if place.kind:
            yield place

"""The little that is needed from inside EXIF data, which is otherwise passed on as it is."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from PIL import ExifTags, TiffTags

from acutance.media.metadata import EXIF, RESOLUTION, THUMBNAIL, MetadataItem
from acutance.media.orientation import Orientation
from acutance.media.parsers.ifd import RATIONAL, SHORT, Directories, Tag
from acutance.media.parsers.jpeg import Structure

PREFIX = b"Exif\0\0"
ORIENTATION = 274
_RESOLUTIONS = 282, 283
_GPS, _DIRECTORIES = 34853, (34665, 34853, 40965)
# How the samples are stored, which a new file says anew.
STRUCTURAL = frozenset({
    *range(254, 267), 273, ORIENTATION, 277, 278, 279, 283, 284, 288, 289, 292, 293, 296, 317, 320,
    *range(322, 329), 338, 339, 347, *range(512, 533), *range(32995, 32999), *_DIRECTORIES,
})  # fmt: skip
_THUMBNAIL_DATA = (513, 514), (273, 279)  # the tags for its places and sizes: as JPEG, or in strips
# Minolta and Sony overwrite a preview's first byte.
_EMBEDDED_JPEG = re.compile(
    rb"\xff\xd8\xff[\xc0\xc4\xdb\xe0-\xef\xfe]|.\xd8\xff\xdb\0[C\x84]", re.DOTALL
)
_EMPTY = b"MM\0*\0\0\0\x08" + bytes(6)

_ORIENTATIONS = {
    1: Orientation(),
    2: Orientation(mirrored=True),
    3: Orientation(mirrored=True, flipped=True),
    4: Orientation(flipped=True),
    5: Orientation(transposed=True),
    6: Orientation(transposed=True, mirrored=True),
    7: Orientation(transposed=True, mirrored=True, flipped=True),
    8: Orientation(transposed=True, flipped=True),
}


def bare(exif: bytes | None) -> bytes | None:
    """From the TIFF header on, or None if there is none."""
    exif = (exif or b"").removeprefix(PREFIX)
    return exif if exif[:4] in (b"II*\0", b"MM\0*") else None


def orientation_of(exif: bytes | None) -> int:
    tiff = Directories(exif or b"")
    value = next(iter(tiff.numbers(tag)), 1) if (tag := _orientation_in(tiff)) else 1
    return value if value in _ORIENTATIONS else 1


def with_orientation(exif: bytes | None, orientation: int) -> bytes | None:
    """Nothing else moves, so makers' notes and text in any encoding stay whole."""
    tiff = Directories(exif or _EMPTY)
    order, value = tiff.order, struct.pack(f"{tiff.order}H", orientation)
    if exif and (tag := _orientation_in(tiff)):
        return exif[: tag.start] + value + exif[tag.start + 2 :]
    if orientation == 1:
        return exif
    exif, places = exif or _EMPTY, tiff.entries_of()
    *entries, next_directory = struct.unpack_from("12s" * len(places) + "4s", exif, places.start)
    entries.append(struct.pack(f"{order}HHI4s", ORIENTATION, SHORT, 1, value))
    entries.sort(key=lambda entry: struct.unpack_from(f"{order}H", entry))
    exif += bytes(len(exif) % 2)
    directory: bytes = struct.pack(f"{order}H", len(entries)) + b"".join(entries) + next_directory
    return exif[:4] + struct.pack(f"{order}I", len(exif)) + exif[8:] + directory


def upright(exif: bytes | None, former: int | None = None) -> bytes | None:
    """For pixels that have been turned, as the thumbnail has not. `former` is their orientation."""
    if exif and (former or orientation_of(exif)) != 1:
        exif = without_pictures(exif)
    return with_orientation(exif, 1)


def without_pictures(exif: bytes) -> bytes:
    """The thumbnail, and the previews in a maker's note, are overwritten. Nothing else moves."""
    wiped, tiff = bytearray(exif), Directories(exif)

    def wipe(start: int, end: int) -> None:
        wiped[start:end] = bytes(len(wiped[start:end]))

    with suppress(struct.error):
        link = tiff.entries_of().stop
        second = tiff.offset_at(link)
        wipe(link, link + 4)
        found = {tag.code: tiff.numbers(tag) for tag in tiff.tags(second)} if second else {}
        for starts, sizes in _THUMBNAIL_DATA:
            for start, size in zip(found.get(starts, ()), found.get(sizes, ()), strict=False):
                wipe(start, start + size)
    at = 0
    while jpeg := _EMBEDDED_JPEG.search(wiped, at):
        wipe(jpeg.start(), at := Structure.of(bytes(wiped), jpeg.start()).end)
    return bytes(wiped)


def turn_of(exif: bytes | None) -> Orientation:
    return _ORIENTATIONS[orientation_of(exif)]


def enlarged(exif: bytes, scale: float) -> bytes:
    """With so many times the resolution."""
    changed, tiff = bytearray(exif), Directories(exif)
    for tag in tiff.tags() if scale != 1 else ():
        if tag.code in _RESOLUTIONS and tag.kind == RATIONAL and (old := tiff.numbers(tag)):
            struct.pack_into(f"{tiff.order}II", changed, tag.start, *times(old, scale))
    return bytes(changed)


def times(ratio: tuple[int, ...], scale: float) -> tuple[int, int]:
    """For TIFF's rationals, whose terms have 32 bits."""
    product = min(Fraction(ratio[0], ratio[1] or 1) * Fraction(str(scale)), Fraction(2**32 - 1))
    return product.limit_denominator((2**32 - 1) // int(product + 1) or 1).as_integer_ratio()


def inventory(exif: bytes | None) -> Iterator[MetadataItem]:
    if not exif:
        return
    yield EXIF
    tiff = Directories(exif)
    for tag in tiff.tags():
        yield from tag_item(tag.code, part_of=EXIF)
        for inner in (
            tiff.tags(tiff.offset_at(tag.start))
            if tag.code in _DIRECTORIES and tag.end - tag.start == 4
            else ()
        ):
            if tag.code == _GPS:
                yield MetadataItem(
                    "tags", ExifTags.GPSTAGS.get(inner.code, f"GPS {inner.code}"), EXIF
                )
            else:
                yield from tag_item(inner.code, part_of=EXIF)
    if re.search(rb"\xff\xd8\xff[\xc0-\xfe]", exif):
        yield MetadataItem(THUMBNAIL.kind, part_of=EXIF)


def tag_item(code: int, part_of: MetadataItem | None = None) -> Iterator[MetadataItem]:
    if code == _RESOLUTIONS[0]:
        yield MetadataItem(RESOLUTION.kind, part_of=part_of)
    elif code not in STRUCTURAL:
        name = ExifTags.TAGS.get(code) or TiffTags.TAGS.get(code) or code
        yield MetadataItem("tags", str(name), part_of)


def _orientation_in(tiff: Directories) -> Tag | None:
    """Its value is the one in the entry itself, whatever count that states."""
    for index, tag in enumerate(tiff.tags()):
        if (tag.code, tag.kind) == (ORIENTATION, SHORT):
            start = tiff.entries_of()[index] + 8
            return tag._replace(start=start, end=start + 2)
    return None

"""The little that is needed from inside EXIF data, which is otherwise passed on as it is."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from PIL import ExifTags, TiffTags

from acutance.files._holdings import EXIF, RESOLUTION, THUMBNAIL, Holding
from acutance.files._orientation import Orientation
from acutance.files.stills._jpeg_segments import Structure

PREFIX = b"Exif\0\0"
ORIENTATION = 274
_RESOLUTIONS = 282, 283
_SHORT, _RATIONAL = 3, 5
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
    found = _find_orientation(exif or b"")
    value = struct.unpack_from(f"{found.order}H", exif, found.at)[0] if exif and found else 1
    return value if value in _ORIENTATIONS else 1


def with_orientation(exif: bytes | None, orientation: int) -> bytes | None:
    """Nothing else moves, so makers' notes and text in any encoding stay whole."""
    if exif and (found := _find_orientation(exif)):
        return exif[: found.at] + struct.pack(f"{found.order}H", orientation) + exif[found.at + 2 :]
    if orientation == 1:
        return exif
    exif = exif or _EMPTY
    order = "<" if exif.startswith(b"II") else ">"
    [start] = struct.unpack_from(f"{order}I", exif, 4)
    [count] = struct.unpack_from(f"{order}H", exif, start)
    *entries, next_directory = struct.unpack_from("12s" * count + "4s", exif, start + 2)
    entries.append(struct.pack(f"{order}HHIH2x", ORIENTATION, 3, 1, orientation))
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
    wiped, order = bytearray(exif), "<" if exif.startswith(b"II") else ">"

    def wipe(start: int, end: int) -> None:
        wiped[start:end] = bytes(len(wiped[start:end]))

    with suppress(struct.error):
        [first] = struct.unpack_from(f"{order}I", exif, 4)
        link = first + 2 + 12 * struct.unpack_from(f"{order}H", exif, first)[0]
        [second] = struct.unpack_from(f"{order}I", exif, link)
        wipe(link, link + 4)
        found = (
            {each.code: _numbers(exif, each) for each in _entries(exif, second)} if second else {}
        )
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
    changed = bytearray(exif)
    for entry in _entries(exif) if scale != 1 else ():
        if entry.code in _RESOLUTIONS and entry.kind == _RATIONAL and entry.value + 8 <= len(exif):
            old = struct.unpack_from(f"{entry.order}II", exif, entry.value)
            struct.pack_into(f"{entry.order}II", changed, entry.value, *times(old, scale))
    return bytes(changed)


def times(ratio: tuple[int, ...], scale: float) -> tuple[int, int]:
    """For TIFF's rationals, whose terms have 32 bits."""
    product = min(Fraction(ratio[0], ratio[1] or 1) * Fraction(str(scale)), Fraction(2**32 - 1))
    return product.limit_denominator((2**32 - 1) // int(product + 1) or 1).as_integer_ratio()


def holdings(exif: bytes | None) -> Iterator[Holding]:
    if not exif:
        return
    yield EXIF
    for entry in _entries(exif):
        yield from tag_holding(entry.code, part_of=EXIF)
        for inner in _entries(exif, entry.value) if entry.code in _DIRECTORIES else ():
            if entry.code == _GPS:
                yield Holding("tags", ExifTags.GPSTAGS.get(inner.code, f"GPS {inner.code}"), EXIF)
            else:
                yield from tag_holding(inner.code, part_of=EXIF)
    if re.search(rb"\xff\xd8\xff[\xc0-\xfe]", exif):
        yield Holding(THUMBNAIL.kind, part_of=EXIF)


def tag_holding(code: int, part_of: Holding | None = None) -> Iterator[Holding]:
    if code == _RESOLUTIONS[0]:
        yield Holding(RESOLUTION.kind, part_of=part_of)
    elif code not in STRUCTURAL:
        name = ExifTags.TAGS.get(code) or TiffTags.TAGS.get(code) or code
        yield Holding("tags", str(name), part_of)


class _Entry(NamedTuple):
    code: int
    kind: int
    value: int  # or its offset, taken as four bytes
    at: int  # where those lie
    order: str


def _entries(exif: bytes, start: int | None = None) -> Iterator[_Entry]:
    """Of one directory, by default the first, as far as it is whole."""
    order = "<" if exif.startswith(b"II") else ">"
    with suppress(struct.error):
        start = struct.unpack_from(f"{order}I", exif, 4)[0] if start is None else start
        [count] = struct.unpack_from(f"{order}H", exif, start)
        for at in range(start + 2, start + 2 + 12 * count, 12):
            code, kind, value = struct.unpack_from(f"{order}HH4xI", exif, at)
            yield _Entry(code, kind, value, at + 8, order)


def _numbers(exif: bytes, entry: _Entry) -> tuple[int, ...]:
    """Of an entry of shorts or longs."""
    [count] = struct.unpack_from(f"{entry.order}I", exif, entry.at - 4)
    form = f"{entry.order}{count}{'H' if entry.kind == _SHORT else 'I'}"
    with suppress(struct.error):
        return struct.unpack_from(
            form, exif, entry.at if struct.calcsize(form) <= 4 else entry.value
        )
    return ()


def _find_orientation(exif: bytes) -> _Entry | None:
    return next((each for each in _entries(exif) if each[:2] == (ORIENTATION, _SHORT)), None)

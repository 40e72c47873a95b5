"""The little that is needed from inside EXIF data, which is otherwise passed on as it is."""

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from acutance._pixels import Pixels
from acutance.files._comparison import Rightward

PREFIX = b"Exif\0\0"
ORIENTATION = 274
_EMPTY = b"MM\0*\0\0\0\x08" + bytes(6)

# For each orientation: whether the stored picture is transposed, then mirrored, then flipped.
_TO_UPRIGHT = {
    1: (False, False, False),
    2: (False, True, False),
    3: (False, True, True),
    4: (False, False, True),
    5: (True, False, False),
    6: (True, True, False),
    7: (True, True, True),
    8: (True, False, True),
}


def bare(exif: bytes | None) -> bytes | None:
    """From the TIFF header on, or None if there is none."""
    exif = (exif or b"").removeprefix(PREFIX)
    return exif if exif[:4] in (b"II*\0", b"MM\0*") else None


def orientation_of(exif: bytes | None) -> int:
    found = _find_orientation(exif or b"")
    value = int.from_bytes(exif[found[0] : found[0] + 2], found[1]) if exif and found else 1
    return value if value in _TO_UPRIGHT else 1


def with_orientation(exif: bytes | None, orientation: int) -> bytes | None:
    """Nothing else moves, so makers' notes and text in any encoding stay whole."""
    if exif and (found := _find_orientation(exif)):
        at, byte_order = found
        return exif[:at] + orientation.to_bytes(2, byte_order) + exif[at + 2 :]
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


def upright(pixels: Pixels, orientation: int) -> Pixels:
    transposed, mirrored, flipped = _TO_UPRIGHT[orientation]
    turned = pixels.transpose(1, 0, 2) if transposed else pixels
    return turned[:: -1 if flipped else 1, :: -1 if mirrored else 1]


def rightward(orientation: int) -> Rightward:
    transposed, mirrored, _ = _TO_UPRIGHT[orientation]
    return Rightward(0 if transposed else 1, mirrored)


@contextmanager
def tolerating_damage() -> Iterator[None]:
    """Pillow warns about metadata that it cannot parse, which is no reason to fail or to print."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _find_orientation(exif: bytes) -> tuple[int, Literal["little", "big"]] | None:
    order = "<" if exif.startswith(b"II") else ">"
    try:
        [start] = struct.unpack_from(f"{order}I", exif, 4)
        [count] = struct.unpack_from(f"{order}H", exif, start)
        for entry in range(start + 2, start + 2 + 12 * count, 12):
            if struct.unpack_from(f"{order}HH8x", exif, entry) == (ORIENTATION, 3):
                return entry + 8, "little" if order == "<" else "big"
    except struct.error:
        pass
    return None

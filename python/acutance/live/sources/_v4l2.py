"""Asks Linux what its video devices are. No stream is started, so it takes milliseconds."""

import os
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from acutance.live.sources._signal import Field, Signal
from acutance.media.colour import Cicp

# The number and the struct of each request, from linux/videodev2.h.
_CAPABILITY = 0x80000000, struct.Struct("16s32s32sIII12x")
_FORMAT = 0xC0000002, struct.Struct("III32s4s16x")
# Its union is aligned like a pointer.
_CURRENT_FORMAT = 0xC0000004, struct.Struct("I0PII4s9I152x")
_STANDARD = 0x80000017, struct.Struct("Q")
_FRAME_SIZE = 0xC000004A, struct.Struct("I4sI6I8x")
_FRAME_INTERVAL = 0xC000004B, struct.Struct("I4sIII6I8x")

_CAPTURE, _CAPTURE_MPLANE = 0x1, 0x1000
_MEMORY_TO_MEMORY = 0x4000 | 0x8000
_TOUCH = 0x10000000
_HAS_DEVICE_CAPS = 0x80000000
_DISCRETE = 1
# From V4L2's numbers to H.273's. A colour space implies primaries, a curve and a matrix.
_SPACES = {1: (6, 6, 6), 2: (7, 7, 7), 3: (1, 1, 1), 6: (5, 6, 6), 10: (9, 14, 9), 12: (11, 17, 1)}
_CURVES = {1: 1, 2: 13, 5: 8, 7: 16}
_MATRICES = {1: 6, 2: 1, 3: 6, 4: 1, 5: 6, 6: 9, 8: 7}
_JPEG, _FULL_RANGE = 7, 1
_525_LINES = 0xF900  # NTSC, PAL-M and PAL-60
_INTERLACED, _SINGLE_FIELDS = 4, (2, 3, 7)
SEQUENTIAL_FIELDS = 5, 6  # one after the other in the buffer
_FIRST_FIELDS: dict[int, Field] = {5: "top", 6: "bottom", 8: "top", 9: "bottom"}


@dataclass(frozen=True)
class Offer:
    """A format at one size. If `or_smaller`, the device takes any size up to that."""

    format: str
    width: int
    height: int
    rates: tuple[float, ...]
    or_smaller: bool = False

    def covers(self, width: int, height: int) -> bool:
        if self.or_smaller:
            return width <= self.width and height <= self.height
        return (width, height) == (self.width, self.height)


@dataclass(frozen=True)
class Device:
    path: Path
    name: str
    driver: str
    is_camera: bool  # and not a node for metadata, output, a codec or a touch pad
    formats: tuple[str, ...]
    offers: tuple[Offer, ...]


def nodes() -> list[Path]:
    if sys.platform != "linux":
        return []
    found = (path for path in Path("/dev").glob("video*") if path.name[5:].isdigit())
    return sorted(found, key=lambda path: int(path.name[5:]))


def cameras() -> list[Device]:
    """The cameras that this user may open."""
    devices = []
    for path in nodes():
        with suppress(OSError):
            devices.append(describe(path))
    return [device for device in devices if device.is_camera]


def describe(path: Path) -> Device:
    with opened(path) as descriptor:
        driver, card, _, _, whole, own = ask(descriptor, _CAPABILITY, b"")
        abilities = own if whole & _HAS_DEVICE_CAPS else whole
        codes = []
        if abilities & (_CAPTURE | _CAPTURE_MPLANE) and not abilities & (
            _MEMORY_TO_MEMORY | _TOUCH
        ):
            buffer_type = struct.pack("I", 1 if abilities & _CAPTURE else 9)
            codes = [entry[4] for entry in _entries(descriptor, _FORMAT, buffer_type)]
        offers = tuple(offer for code in codes for offer in _offers(descriptor, code))
        formats = tuple(map(text_of, codes))
        return Device(path, text_of(card), text_of(driver), bool(codes), formats, offers)


class Current(NamedTuple):
    """The format that is set now."""

    row_bytes: int  # with any padding
    field: int
    signal: Signal


def current_format(path: Path) -> Current | None:
    """None for a device with several planes."""
    try:
        with opened(path) as descriptor:
            answer = ask(descriptor, _CURRENT_FORMAT, struct.pack("I", 1))
    except OSError:
        return None
    _, _, height, _, field, row_bytes, _, space, _, _, encoding, quantisation, curve = answer
    primaries, transfer, matrix = _SPACES.get(space, (2, 2, 6))
    is_full = quantisation == _FULL_RANGE or (quantisation == 0 and space == _JPEG)
    colours = Cicp(
        primaries, _CURVES.get(curve, transfer), _MATRICES.get(encoding, matrix), is_full
    )
    first = (
        _standard_first_field(path, height) if field == _INTERLACED else _FIRST_FIELDS.get(field)
    )
    aspect = Fraction(1, 2) if field in _SINGLE_FIELDS else Fraction(1)
    return Current(row_bytes, field, Signal(colours, first, aspect))


def _standard_first_field(path: Path, height: int) -> Field:
    """The height tells the television standard only on digital inputs: analogue cards scale."""
    try:
        with opened(path) as descriptor:
            has_525_lines = ask(descriptor, _STANDARD, b"")[0] & _525_LINES
    except OSError:
        has_525_lines = height in (480, 486)
    return "bottom" if has_525_lines else "top"


@contextmanager
def opened(path: Path) -> Iterator[int]:
    descriptor = os.open(path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _offers(descriptor: int, code: bytes) -> Iterator[Offer]:
    for _, _, kind, *sides in _entries(descriptor, _FRAME_SIZE, code):
        # A range is the least, most and step of the width, and then of the height.
        width, height = sides[:2] if kind == _DISCRETE else (sides[1], sides[4])
        intervals = _entries(descriptor, _FRAME_INTERVAL, struct.pack("4sII", code, width, height))
        # A range of intervals starts with the shortest.
        rates = {entry[6] / entry[5] for entry in intervals if entry[5]}
        yield Offer(text_of(code), width, height, tuple(sorted(rates)), kind != _DISCRETE)


def _entries(descriptor: int, request: tuple[int, struct.Struct], key: bytes) -> Iterator[Any]:
    with suppress(OSError):  # how a driver says that the list is over
        for index in count():
            yield ask(descriptor, request, struct.pack("I", index) + key)


def ask(descriptor: int, request: tuple[int, struct.Struct], head: bytes) -> tuple[Any, ...]:
    import fcntl

    number, layout = request
    code = number | layout.size << 16 | ord("V") << 8
    return layout.unpack(fcntl.ioctl(descriptor, code, head.ljust(layout.size, b"\0")))


def text_of(field: bytes) -> str:
    text = field.partition(b"\0")[0].decode(errors="replace")
    return "".join(filter(str.isprintable, text)).strip()

"""The start of a JPEG XL codestream (ISO/IEC 18181-1), which imagecodecs keeps to itself."""

import math
from dataclasses import dataclass

from acutance.media.colour import Cicp

# A number is stored in one of four ways, each a base and a count of bits to add to it.
_Ways = tuple[tuple[int, int], ...]
_SIDE = (1, 9), (1, 13), (1, 18), (1, 30)
_PREVIEW_SIDE = (1, 6), (65, 8), (321, 10), (1345, 12)
_PREVIEW_EIGHTHS = (16, 0), (32, 0), (1, 5), (33, 9)
_CHOICE = (0, 0), (1, 0), (2, 4), (18, 6)
_RATIOS = None, (1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1)
_ALPHA, _SPOT_COLOUR, _COLOUR_FILTER = 0, 2, 5
_GREY, _XYB = 1, 2
_D65, _DCI, _CUSTOM, _P3 = 1, 11, 2, 11
_RELATIVE = 1  # the usual rendering intent
# By H.273's numbers: the white and the primaries, and the curve. Unstated ones are sRGB's.
_GAMUTS = {1: (_D65, 1), 2: (_D65, 1), 9: (_D65, 9), 11: (_DCI, _P3), 12: (_D65, _P3)}
_CURVES = {n: n for n in (1, 8, 13, 16, 17, 18)} | {2: 13, 6: 1, 14: 1, 15: 1}
_PLAIN_ENDING = 0b100  # of the header: no extensions, and the usual matrices


@dataclass
class Header:
    width: int
    height: int
    bits: int = 8
    is_lossy: bool = True
    is_animation: bool = False  # then nothing further is read
    has_preview: bool = False
    has_alpha: bool = False
    is_premultiplied: bool = False
    further_channels: int = 0
    has_profile: bool = False
    cicp: Cicp | None = None
    has_odd_colours: bool = False  # which no numbers of H.273 describe
    colours_at: range = range(0)  # the bits that state them


class _Bits:
    def __init__(self, data: bytes) -> None:
        self._rest, self._left = int.from_bytes(data, "little"), 8 * len(data)
        self.taken = 0

    def __call__(self, count: int = 1) -> int:
        if count > self._left:
            raise ValueError("it was cut short")
        value = self._rest & ((1 << count) - 1)
        self._rest, self._left = self._rest >> count, self._left - count
        self.taken += count
        return value

    def number(self, ways: _Ways = _CHOICE) -> int:
        base, count = ways[self(2)]
        return base + self(count)


def header_of(codestream: bytes) -> Header:
    take = _Bits(codestream[2:8192])
    header = Header(*_size(take))
    if take():  # all is as usual
        return header
    if take():
        take(3)  # the orientation, which the decoder applies
        if take():
            _size(take)
        if take():
            header.has_preview = True
            ways = _PREVIEW_EIGHTHS if take() else _PREVIEW_SIDE
            take.number(ways)
            if not take(3):
                take.number(ways)
        if take():
            header.is_animation = True
            return header
    header.bits = _depth(take)
    take()  # whether 16-bit buffers suffice
    for _ in range(take.number(((0, 0), (1, 0), (2, 4), (1, 12)))):
        _read_channel(take, header)
    header.is_lossy = bool(take())
    start = take.taken
    if not take():
        _read_colours(take, header)
    header.colours_at = range(start, take.taken)
    return header


def can_state(cicp: Cicp) -> bool:
    return cicp.primaries in _GAMUTS and cicp.transfer in _CURVES


def with_colours(codestream: bytes, cicp: Cicp, *, is_grey: bool) -> bytes:
    """For a lossless one of imagecodecs' own, whose samples do not depend on what it states."""
    place, bits = header_of(codestream).colours_at, int.from_bytes(codestream[2:64], "little")
    if not place or (bits >> place.stop) % 8 != _PLAIN_ENDING:
        raise ValueError("this version of libjxl writes an unknown header")
    white, primaries = _GAMUTS[cicp.primaries]
    # Each is a value and its count of bits. It starts with "not as usual" and "no profile".
    fields = [
        (bits % (1 << place.start), place.start),
        (0, 2),
        _choice(int(is_grey)),
        _choice(white),
    ]
    fields += [] if is_grey else [_choice(primaries)]
    fields += [(0, 1), _choice(_CURVES[cicp.transfer]), _choice(_RELATIVE), (_PLAIN_ENDING, 3)]
    new = length = 0
    for value, count in fields:
        new, length = new | value << length, length + count
    frames = codestream[2 + math.ceil((place.stop + 3) / 8) :]
    return codestream[:2] + new.to_bytes(math.ceil(length / 8), "little") + frames


def _choice(value: int) -> tuple[int, int]:
    way = max(way for way, (base, _) in enumerate(_CHOICE) if base <= value)
    base, count = _CHOICE[way]
    return way | (value - base) << 2, 2 + count


def _size(take: _Bits) -> tuple[int, int]:
    is_small = take()

    def side() -> int:
        return 8 * (take(5) + 1) if is_small else take.number(_SIDE)

    height, ratio = side(), _RATIOS[take(3)]
    return height * ratio[0] // ratio[1] if ratio else side(), height


def _depth(take: _Bits) -> int:
    if not take():
        return take.number(((8, 0), (10, 0), (12, 0), (1, 6)))
    bits = take.number(((32, 0), (16, 0), (24, 0), (1, 6)))
    take(4)  # the exponent's
    return bits


def _read_channel(take: _Bits, header: Header) -> None:
    kind, is_premultiplied = _ALPHA, False
    if not take():
        kind = take.number()
        _depth(take)
        take.number(((0, 0), (3, 0), (4, 0), (1, 3)))  # its subsampling
        take(8 * take.number(((0, 0), (0, 4), (16, 5), (48, 10))))  # its name
        is_premultiplied = kind == _ALPHA and bool(take())
        take(64 if kind == _SPOT_COLOUR else 0)
        if kind == _COLOUR_FILTER:
            take.number(((1, 0), (0, 2), (3, 4), (19, 8)))
    if kind == _ALPHA and not header.has_alpha:
        header.has_alpha, header.is_premultiplied = True, is_premultiplied
    else:
        header.further_channels += 1


def _read_colours(take: _Bits, header: Header) -> None:
    header.has_profile, space = bool(take()), take.number()
    if header.has_profile or space == _XYB:
        return
    white = take.number()
    primaries = 1 if space == _GREY or white == _CUSTOM else take.number()
    is_named = white == _D65 or (white, primaries) == (_DCI, _P3)
    if not is_named or primaries == _CUSTOM:
        header.has_odd_colours = True
    elif take():  # a plain gamma
        header.has_odd_colours = abs(take(24) / 1e7 - 1 / 2.2) > 0.01 or primaries != 1
    else:
        header.cicp = Cicp(12 if (white, primaries) == (_D65, _P3) else primaries, take.number())
        take.number()  # the rendering intent

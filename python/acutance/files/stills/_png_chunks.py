"""PNG's chunks, and the tags in them."""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from acutance.files.stills import _exif
from acutance.files.stills._picture import Cicp, Tags

SIGNATURE = b"\x89PNG\r\n\x1a\n"

_XMP = b"XML:com.adobe.xmp"
_OLD_EXIF = (b"Raw profile type exif", b"Raw profile type APP1")
_OLD_XMP = b"Raw profile type xmp"
_INCH = 0.0254
_LARGEST_TAG = 64 << 20


class Chunk(NamedTuple):
    kind: bytes
    data: bytes

    def packed(self) -> bytes:
        check = zlib.crc32(self.data, zlib.crc32(self.kind))
        return len(self.data).to_bytes(4) + self.kind + self.data + check.to_bytes(4)


def chunks_in(png: bytes) -> Iterator[Chunk]:
    at = len(SIGNATURE)
    while at + 12 <= len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        if kind == b"IEND":
            return
        chunk, end = Chunk(kind, png[at + 8 : at + 8 + size]), at + 12 + size
        if chunk.packed() == png[at:end]:
            yield chunk
        elif end <= len(png) and (kind[:1].isupper() or kind in (b"tRNS", b"fcTL", b"fdAT")):
            raise ValueError("its checksum is wrong")
        at = end
    raise ValueError("it was cut short")


def tags_in(chunks: list[Chunk]) -> Tags:
    tags = Tags()
    for kind, data in chunks:
        key, _, rest = data.partition(b"\0")
        try:
            if kind == b"iCCP":
                tags.icc = _inflated(rest[1:])
            elif kind == b"eXIf":
                tags.exif = _exif.bare(data)
            elif kind == b"cICP":
                tags.cicp = Cicp(data[0], data[1])
            elif kind == b"pHYs" and data[8] == 1:
                across, down = struct.unpack_from(">II", data)
                tags.dpi = (
                    (round(across * _INCH, 1), round(down * _INCH, 1)) if across * down else None
                )
            elif kind.endswith(b"Xt") and key == _XMP:
                tags.xmp = _text(kind, rest)
            elif kind.endswith(b"Xt") and key == _OLD_XMP:
                tags.xmp = tags.xmp or _from_hex(_text(kind, rest))
            elif kind.endswith(b"Xt") and key in _OLD_EXIF:
                tags.exif = tags.exif or _exif.bare(_from_hex(_text(kind, rest)))
        except (zlib.error, struct.error, IndexError, ValueError):
            continue  # viewers ignore a damaged tag too
    return tags


def extras_in(chunks: list[Chunk]) -> list[str]:
    """What only another PNG can hold."""
    keys = {data.partition(b"\0")[0] for kind, data in chunks if kind.endswith(b"Xt")}
    found = dict(chunks)
    overridden = found.keys() & {b"iCCP", b"sRGB", b"cICP"}
    gamma = int.from_bytes(found.get(b"gAMA", b"")) / 100_000
    extras = {
        "text": keys - {_XMP, _OLD_XMP, *_OLD_EXIF},
        "gamma": gamma and abs(gamma - 1 / 2.2) > 0.01 and not overridden,
    }
    return [name for name, present in extras.items() if present]


def chunks_for(tags: Tags) -> Iterator[Chunk]:
    if tags.icc:
        yield Chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(tags.icc))
    elif tags.cicp and not tags.cicp.is_usual:
        yield Chunk(b"cICP", bytes([tags.cicp.primaries, tags.cicp.transfer, 0, 1]))
    if tags.dpi:
        yield Chunk(b"pHYs", struct.pack(">IIB", *(round(n / _INCH) for n in tags.dpi), 1))
    if tags.exif:
        yield Chunk(b"eXIf", tags.exif)
    if tags.xmp:
        yield Chunk(b"iTXt", _XMP + b"\0" * 5 + tags.xmp)


def _text(kind: bytes, after_key: bytes) -> bytes:
    if kind == b"iTXt":
        text = after_key[2:].split(b"\0", 2)[2]
        return _inflated(text) if after_key[0] else text
    return _inflated(after_key[1:]) if kind == b"zTXt" else after_key


def _from_hex(text: bytes) -> bytes:
    """ImageMagick's form: a name, a length, and then the digits."""
    return bytes.fromhex(text.split(maxsplit=2)[2].decode())


def _inflated(data: bytes) -> bytes:
    return zlib.decompressobj().decompress(data, _LARGEST_TAG)

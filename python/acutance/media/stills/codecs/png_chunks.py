"""PNG's chunks, and the tags in them."""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from acutance.media import metadata
from acutance.media.colour import SRGB, Cicp
from acutance.media.metadata import MetadataItem
from acutance.media.stills import exif_block
from acutance.media.stills.picture import INCH, Picture, Tags

SIGNATURE = b"\x89PNG\r\n\x1a\n"

_XMP = b"XML:com.adobe.xmp"
_OLD_EXIF = (b"Raw profile type exif", b"Raw profile type APP1")
_OLD_XMP = b"Raw profile type xmp"
_OLD_PHOTOSHOP = b"Raw profile type 8bim"
_LARGEST_TAG = 64 << 20
_INDEXED = 3
OF_SRGB = {b"gAMA": [45455], b"cHRM": [31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000]}
# They are the picture itself, or are among its tags.
_ACCOUNTED_FOR = (
    *(b"IHDR", b"IDAT", b"tRNS", b"acTL", b"fcTL", b"fdAT", b"iDOT"),
    *(b"eXIf", b"sRGB", b"cICP"),
)
_NAMED = {
    b"iCCP": metadata.PROFILE,
    b"gAMA": MetadataItem("gamma"),
    b"cHRM": MetadataItem("primary colours (cHRM)"),
    b"bKGD": MetadataItem("background colour"),
    b"sBIT": MetadataItem("count of significant bits (sBIT)"),
    b"hIST": MetadataItem("palette's histogram (hIST)"),
    b"tIME": MetadataItem("time of its last change (tIME)"),
    b"caBX": metadata.CREDENTIALS,
    **dict.fromkeys((b"mDCV", b"cLLI", b"mDCv", b"cLLi"), metadata.STATIC_HDR),
}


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
                tags.exif = exif_block.bare(data)
            elif kind == b"cICP":
                tags.cicp = Cicp(data[0], data[1], full_range=data[3] != 0)
            elif kind == b"sRGB":
                tags.cicp = tags.cicp or SRGB
            elif kind == b"pHYs" and data[8] == 1:
                across, down = struct.unpack_from(">II", data)
                tags.dpi = (
                    (round(across * INCH, 1), round(down * INCH, 1)) if across * down else None
                )
            elif kind.endswith(b"Xt") and key == _XMP:
                tags.xmp = _text(kind, rest)
            elif kind.endswith(b"Xt") and key == _OLD_XMP:
                tags.xmp = tags.xmp or _from_hex(_text(kind, rest))
            elif kind.endswith(b"Xt") and key in _OLD_EXIF:
                tags.exif = tags.exif or exif_block.bare(_from_hex(_text(kind, rest)))
        except (zlib.error, struct.error, IndexError, ValueError):
            continue  # viewers ignore a damaged tag too
    return tags


def unusual_colours(chunks: list[Chunk]) -> dict[bytes, list[int]]:
    """The numbers of gAMA and cHRM, where they count and are not what viewers assume anyway."""
    if {each.kind for each in chunks} & {b"iCCP", b"sRGB", b"cICP"}:
        return {}
    stated = {
        kind: [int.from_bytes(data[at : at + 4]) for at in range(0, len(data), 4)]
        for kind, data in chunks
        if kind in OF_SRGB and len(data) == 4 * len(OF_SRGB[kind]) and any(data)
    }
    return {
        kind: numbers
        for kind, numbers in stated.items()
        if any(abs(one - usual) > 1000 for one, usual in zip(numbers, OF_SRGB[kind], strict=True))
    }


def inventory_in(png: bytes) -> Iterator[MetadataItem]:
    chunks = list(chunks_in(png))
    found, tags = dict(chunks), tags_in(chunks)
    yield from exif_block.inventory(tags.exif)
    yield from [metadata.XMP] if tags.xmp else []
    yield from [metadata.TRAILER] if png.rpartition(b"IEND\xaeB`\x82")[2].strip(b"\0") else []
    unusual = unusual_colours(chunks)
    for kind, data in chunks:
        if kind in (b"tEXt", b"zTXt", b"iTXt"):
            if (key := data.partition(b"\0")[0]) not in (_XMP, _OLD_XMP, *_OLD_EXIF):
                yield metadata.named("text", key)
        elif kind == b"pHYs":
            yield from [metadata.RESOLUTION] if data[8:] == b"\1" else []
            yield from [metadata.ASPECT] if data[8:] != b"\1" and data[:4] != data[4:8] else []
        elif kind == b"PLTE":
            yield from [MetadataItem("suggested palette")] if found[b"IHDR"][9] != _INDEXED else []
        elif kind in OF_SRGB:
            yield from [_NAMED[kind]] if kind in unusual else []
        elif kind not in _ACCOUNTED_FOR:
            yield _NAMED.get(kind) or metadata.named("PNG chunks", kind)


def may_hold_a_thumbnail(chunk: Chunk) -> bool:
    key = chunk.data.partition(b"\0")[0] if chunk.kind.endswith(b"Xt") else None
    return chunk.kind in (b"eXIf", b"zxIf") or key in (_XMP, _OLD_XMP, _OLD_PHOTOSHOP, *_OLD_EXIF)


def expanded_background(chunks: list[Chunk]) -> Iterator[Chunk]:
    """For the picture as it is written: with no palette, and of at least 8 bits."""
    found = dict(chunks)
    colour, (depth, colour_type) = found[b"bKGD"], found[b"IHDR"][8:10]
    if colour_type == _INDEXED:
        entry = found.get(b"PLTE", b"")[3 * int.from_bytes(colour) :][:3]
        colour = b"".join(value.to_bytes(2) for value in entry)
    elif depth < 8:
        colour = min(int.from_bytes(colour) * 255 // (2**depth - 1), 255).to_bytes(2)
    if colour:
        yield Chunk(b"bKGD", colour)


def updated(chunk: Chunk, picture: Picture) -> Chunk:
    """An input's own chunk, with what the job has changed."""
    kind, data = chunk
    tags, scale = picture.tags, picture.enlargement
    if kind == b"pHYs" and data[8:] == b"\1":
        densities = (min(round(n * scale), 2**31 - 1) for n in struct.unpack_from(">II", data))
        return Chunk(kind, struct.pack(">IIB", *densities, 1))
    if kind == b"eXIf" and tags.exif and scale != 1:
        return Chunk(kind, tags.exif)
    if kind == b"sCAL" and scale != 1:
        sizes = (b"%.9g" % (float(each) / scale) for each in data[1:].split(b"\0"))
        return Chunk(kind, data[:1] + b"\0".join(sizes))
    return chunk


def chunks_for(tags: Tags) -> Iterator[Chunk]:
    if tags.icc:
        yield Chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(tags.icc))
    elif (cicp := tags.cicp) and not (cicp.is_usual and cicp.full_range):
        yield Chunk(b"cICP", bytes([cicp.primaries, cicp.transfer, 0, cicp.full_range]))
    if tags.dpi:
        yield Chunk(b"pHYs", struct.pack(">IIB", *(round(n / INCH) for n in tags.dpi), 1))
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

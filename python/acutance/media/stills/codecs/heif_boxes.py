"""Reads and adds the properties and metadata items of an AVIF or HEIC file (ISO/IEC 23008-12).

The one encoder for deep AVIF takes no ICC profile, EXIF or XMP, so they are added afterwards.
"""

import io
import re
import struct
from collections.abc import Iterator, Mapping, Sequence

from acutance.media import metadata
from acutance.media.metadata import MetadataItem
from acutance.media.parsers.boxes import Box, boxes_in
from acutance.media.stills import exif_block

_TRANSFORMS = (b"clap", b"irot", b"imir")  # a reader must not ignore these
# The boxes, items and properties that make up the pictures themselves.
_STRUCTURAL = {
    *(b"ftyp", b"meta", b"mdat", b"moov", b"free", b"skip", b"hvc1", b"av01", b"grid", b"iovl"),
    *(b"iden", b"ispe", b"pixi", b"hvcC", b"av1C", b"a1lx", b"a1op", b"lsel", *_TRANSFORMS),
}
_ALPHAS = (b"auxid:1\0", b"auxiliary:alpha\0")
_NAMED = {
    b"mpvd": metadata.MOTION,
    b"tmap": metadata.GAIN_MAP,
    b"thmb": metadata.THUMBNAIL,
    b"sefd": MetadataItem("Samsung data, such as a motion photo's video"),
    **dict.fromkeys((b"clli", b"mdcv"), metadata.STATIC_HDR),
}


def primary_properties(file: bytes) -> list[Box]:
    meta = dict(boxes_in(dict(boxes_in(file)).get(b"meta", b"")[4:]))
    if b"iprp" not in meta:
        return []
    parts = dict(boxes_in(meta[b"iprp"]))
    properties = list(boxes_in(parts[b"ipco"]))
    links = _associations(parts[b"ipma"]).get(int.from_bytes(meta[b"pitm"][4:]), [])
    return [properties[index - 1] for index, _ in links if 0 < index <= len(properties)]


def coded_size(file: bytes) -> int:
    return sum(len(each.data) for each in boxes_in(file) if each.kind == b"mdat")


def exif_in(file: bytes) -> bytes | None:
    """The first EXIF item, if it lies in one piece of the file itself."""
    meta = dict(boxes_in(dict(boxes_in(file)).get(b"meta", b"")[4:]))
    named = re.search(rb"infe\x02...(..)\0\0Exif", meta.get(b"iinf", b""), re.DOTALL)
    extents = _extents(meta[b"iloc"]).get(int.from_bytes(named[1]), []) if named else []
    if len(extents) != 1:
        return None
    item = file[extents[0][0] : sum(extents[0])]
    return item[4 + int.from_bytes(item[:4]) :]


def inventory_in(file: bytes) -> Iterator[MetadataItem]:
    top = dict(boxes_in(file))
    meta = dict(boxes_in(top.get(b"meta", b"")[4:]))
    properties = boxes_in(dict(boxes_in(meta.get(b"iprp", b""))).get(b"ipco", b""))
    items = re.finditer(
        rb"infe(?:\x02.{7}|\x03.{9})(....)[^\0]*\0([^\0]*)", meta.get(b"iinf", b""), re.S
    )
    thumbnails = (each for each in boxes_in(meta.get(b"iref", b"")[4:]) if each.kind == b"thmb")
    for kind, data in (*top.items(), *properties, *(each.groups() for each in items), *thumbnails):
        if kind == b"Exif":
            yield from [metadata.EXIF, *exif_block.inventory(exif_block.bare(exif_in(file)))]
        elif kind in (b"mime", b"uri "):
            yield metadata.XMP if data == b"application/rdf+xml" else metadata.named("items", data)
        elif kind == b"colr":
            yield from [] if data.startswith(b"nclx") else [metadata.PROFILE]
        elif kind == b"pasp":
            yield from [] if data[:4] == data[4:] else [metadata.ASPECT]
        elif kind == b"auxC":
            if not any(alpha in data for alpha in _ALPHAS):
                name = data[4:].partition(b"\0")[0]
                yield metadata.named("depth map, matte or HDR gain map", name)
        elif kind not in _STRUCTURAL:
            yield _NAMED.get(kind) or metadata.named("HEIF boxes", kind)


def with_additions(file: bytes, properties: Sequence[Box], items: Mapping[bytes, bytes]) -> bytes:
    """`file` is libavif's own: ftyp, meta, mdat. `items` maps each one's type to its content."""
    file_type, old_meta, media = boxes_in(file)
    meta = dict(boxes_in(old_meta.data[4:]))
    primary = meta[b"pitm"][4:]
    meta[b"iprp"] = _with_properties(meta[b"iprp"], int.from_bytes(primary), properties)

    locations, information = meta[b"iloc"], meta[b"iinf"]
    if locations[:6] != b"\0\0\0\0\x44\0" or information[0] != 0:
        raise ValueError("this version of libavif writes an unknown layout")
    extents = _extents(locations)
    end = len(file)
    for item, (kind, content) in enumerate(items.items(), max(extents) + 1):
        extents[item] = [(end, len(content))]
        end += len(content)
        information += Box(b"infe", struct.pack(">B3xH2x", 2, item) + kind).packed()
        reference = Box(b"cdsc", struct.pack(">HH", item, 1) + primary)
        meta[b"iref"] = meta.get(b"iref", bytes(4)) + reference.packed()
    total = int.from_bytes(information[4:6]) + len(items)
    meta[b"iinf"] = information[:4] + total.to_bytes(2) + information[6:]

    def packed_meta(shift: int) -> bytes:
        meta[b"iloc"] = locations[:6] + _packed_extents(extents, shift)
        return Box(
            b"meta", bytes(4) + b"".join(Box(*each).packed() for each in meta.items())
        ).packed()

    growth = len(packed_meta(0)) - len(old_meta.packed())
    media = Box(media.kind, b"".join([media.data, *items.values()]))
    return file_type.packed() + packed_meta(growth) + media.packed()


def _associations(ipma: bytes) -> dict[int, list[tuple[int, bool]]]:
    """Each item's properties: their numbers, from 1, and whether they are essential."""
    stream = io.BytesIO(ipma[8:])
    item_bytes, link_bytes = 4 if ipma[0] else 2, 1 + (ipma[3] & 1)
    essential = 1 << (8 * link_bytes - 1)
    found = {}
    while item := stream.read(item_bytes):
        links = [
            int.from_bytes(stream.read(link_bytes)) for _ in range(int.from_bytes(stream.read(1)))
        ]
        found[int.from_bytes(item)] = [(link % essential, link >= essential) for link in links]
    return found


def _with_properties(iprp: bytes, primary: int, added: Sequence[Box]) -> bytes:
    parts = dict(boxes_in(iprp))
    links = _associations(parts[b"ipma"])
    first = len(list(boxes_in(parts[b"ipco"]))) + 1
    for number, box in enumerate(added, first):
        moves_pixels = box.kind in _TRANSFORMS
        for item in links if moves_pixels else [primary]:  # alpha must turn with the colour
            links[item].append((number, moves_pixels))
    entries = (
        struct.pack(">HB", item, len(own)) + bytes(n | essential << 7 for n, essential in own)
        for item, own in links.items()
    )
    container = Box(b"ipco", parts[b"ipco"] + b"".join(box.packed() for box in added))
    return container.packed() + Box(b"ipma", len(links).to_bytes(8) + b"".join(entries)).packed()


def _extents(iloc: bytes) -> dict[int, list[tuple[int, int]]]:
    """Each item's pieces in the file, as their starts and sizes."""
    stream, found = io.BytesIO(iloc[6:]), {}
    version, (start_bytes, size_bytes), (base_bytes, index_bytes) = (
        iloc[0],
        divmod(iloc[4], 16),
        divmod(iloc[5], 16),
    )

    def number(size: int) -> int:
        return int.from_bytes(stream.read(size))

    for _ in range(min(number(4 if version == 2 else 2), len(iloc))):
        item, method = number(4 if version == 2 else 2), number(2 if version else 0)
        _, base, pieces = number(2), number(base_bytes), []
        for _ in range(number(2)):
            number(index_bytes if version else 0)
            pieces.append((base + number(start_bytes), number(size_bytes)))
        if method == 0:
            found[item] = pieces
    return found


def _packed_extents(extents: dict[int, list[tuple[int, int]]], shift: int) -> bytes:
    packed = len(extents).to_bytes(2)
    for item, own in extents.items():
        packed += struct.pack(">H2xH", item, len(own))
        packed += b"".join(struct.pack(">II", start + shift, size) for start, size in own)
    return packed

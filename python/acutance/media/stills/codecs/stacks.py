"""Keeps true what a TIFF's description says of a stack's size and calibration.

That is ImageJ's lines, OME's XML, or the JSON that tifffile writes.
"""

import json
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acutance.media.stills.codecs.tiff_exif import ExtraTag

OF_IMAGEJ = _IMAGEJ_SIZES, _IMAGEJ_DATA = 50838, 50839
_IMAGEJ_SHAPES = (b"roi ", b"over")
_NUMBER = rb"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"


class Change(NamedTuple):
    """Of a page's height and width."""

    old: tuple[int, ...]
    new: tuple[int, ...]
    scale: float  # the rest of the change is a second picture beside the first

    @property
    def resizes(self) -> bool:
        return self.old != self.new

    def side(self, length: float, axis: int) -> int:
        """Of any page, since the description speaks of them all."""
        return round(length * round(self.new[axis] / self.old[axis] / self.scale) * self.scale)


def described(description: bytes, change: Change, warnings: list[str]) -> bytes:
    text = description.rstrip(b"\0")
    if text.endswith(b"OME>") or b"<OME " in text[:4096]:
        return _ome(text, change, warnings)
    if change.resizes and text.startswith(b"ImageJ="):  # its pixel size is the TIFF's resolution
        return _with_numbers(text, rb"\n[xy]origin=", lambda origin: origin * change.scale)
    if change.resizes and text.startswith(b'{"shape"'):
        return _shaped(text, change)
    return text


def without_overlays(tags: list[ExtraTag], byte_order: str, warnings: list[str]) -> list[ExtraTag]:
    """ImageJ's shapes are in the old pixels. Its labels and display settings still hold.

    Its data is a header, which lists how many entries there are of each type, and those entries.
    """
    values = {code: value for code, _, _, value, _ in tags}
    if not values.keys() >= {_IMAGEJ_SIZES, _IMAGEJ_DATA}:
        return tags
    sizes = np.frombuffer(values[_IMAGEJ_SIZES], f"{byte_order}u4")
    ends = np.cumsum(sizes).tolist()
    header, *entries = (
        values[_IMAGEJ_DATA][start:end] for start, end in zip([0, *ends], ends, strict=False)
    )
    is_reversed, kept = header.startswith(b"JI"), [header[:4]]
    for at in range(4, len(header), 8):
        kind, count = header[at : at + 4], header[at + 4 : at + 8]
        number = int.from_bytes(count, "little" if is_reversed else "big")
        own, entries = entries[:number], entries[number:]
        if (kind[::-1] if is_reversed else kind) in _IMAGEJ_SHAPES:
            warnings.append("its ImageJ overlays were not kept, since the size has changed")
        else:
            kept = [kept[0] + kind + count, *kept[1:], *own]
    others = [tag for tag in tags if tag[0] not in OF_IMAGEJ]
    data, lengths = b"".join(kept), [len(each) for each in kept]
    rest = [(_IMAGEJ_SIZES, 4, len(kept), lengths, True), (_IMAGEJ_DATA, 1, len(data), data, True)]
    return others + rest if kept[1:] else others


def _ome(xml: bytes, change: Change, warnings: list[str]) -> bytes:
    # A reference to itself names the input, whose pixels a reader would then take.
    if own := re.search(rb'<(?:\w+:)?OME\b[^>]*?\bUUID="([^"]+)"', xml):
        xml = re.sub(rb"<((?:\w+:)?UUID)\b[^>]*>\s*%s\s*</\1>" % re.escape(own[1]), b"", xml)
    if re.search(rb"<(\w+:)?(UUID|BinaryOnly)\b", xml):
        warnings.append("it is one of a set of OME files, which it finds by their old names")
    if not change.resizes:
        return xml
    if re.search(rb"<(\w+:)?ROI\b", xml):
        warnings.append("its OME regions of interest were not kept, since the size has changed")
        xml = re.sub(rb"<((?:\w+:)?ROI(?:Ref)?)\b(?:[^>]*/>|.*?</\1>)", b"", xml, flags=re.DOTALL)
    xml = _with_numbers(xml, rb'\bSizeY="', lambda size: change.side(size, 0))
    xml = _with_numbers(xml, rb'\bSizeX="', lambda size: change.side(size, 1))
    return _with_numbers(xml, rb'\bPhysicalSize[XY]="', lambda size: size / change.scale)


def _shaped(text: bytes, change: Change) -> bytes:
    try:
        stated = json.loads(text)
        shape = stated["shape"]
        at = max(n for n in range(len(shape)) if tuple(shape[n : n + 2]) == change.old)
    except (ValueError, TypeError):  # tifffile then ignores it too
        return text
    shape[at : at + 2] = change.new
    return json.dumps(stated).encode()


def _with_numbers(text: bytes, after: bytes, change: Callable[[float], float]) -> bytes:
    pattern = rb"(%s)(%s)" % (after, _NUMBER)
    return re.sub(pattern, lambda found: found[1] + b"%.12g" % change(float(found[2])), text)

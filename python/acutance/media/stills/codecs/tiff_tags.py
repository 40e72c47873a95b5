"""Which of a TIFF page's tags go into the new file, and what they must then say."""

import re
import struct
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import tifffile
from tifffile import COMPRESSION, PHOTOMETRIC

from acutance.media.metadata import Likeness
from acutance.media.ranges import SampleRange
from acutance.media.stills import exif_block, photoshop
from acutance.media.stills.codecs import stacks
from acutance.media.stills.codecs.tiff_exif import ExtraTag
from acutance.media.stills.picture import Picture

XMP = 700

_EXPANDED = (PHOTOMETRIC.PALETTE, PHOTOMETRIC.YCBCR)
_LOSSLESS = ("NONE", "LZW", "ADOBE_DEFLATE", "DEFLATE", "PACKBITS", "ZSTD", "LZMA")
_SUBFILE_TYPE, _DESCRIPTION, _MICRO_MANAGER = 254, 270, 51123
_LEAST, _MOST = (280, 340), (281, 341)  # for unsigned samples, and for any
GEOTIFF = (33550, 33922, 34264, 34735, 34736, 34737)
_LONGS, _DIRECTORIES = (4, 16), (13, 18)  # TIFF's numbers for these types
_BYTES = 1, 7
_PRIVATE, _IPTC, _PHOTOSHOP = 32768, 33723, 34377
_HEADER_BYTES = 8
# Offsets lie inside these, where their types do not show it: MetaMorph's, Olympus's, FluoView's,
# Zeiss's, a maker's note, TVIPS's, a DNG's private data and Hamamatsu's.
_WITH_OFFSETS = {
    *range(33628, 33632),
    33560,
    34361,
    34412,
    37500,
    37706,
    50740,
    *range(65420, 65460),
}
# tifffile writes these itself, or they describe the old data, as Photoshop's layers do.
_NOT_COPIED = {*exif_block.STRUCTURAL, 282, 330, 400, 34675, 37724, *_WITH_OFFSETS} - {
    exif_block.ORIENTATION
}


class Occupied:
    """The parts of a file that its pages account for. Only a private tag can lead to the rest."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._ranges: list[tuple[int, int]] = []
        self._pointing: dict[int, bool] = {}

    def add(self, page: tifffile.TiffPage) -> None:
        ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))
        self._ranges.append((min(page.dataoffsets), max(ends)))
        form = page.parent.tiff
        listing = form.tagnosize + len(page.tags) * form.tagsize + form.offsetsize
        self._ranges.append((page.offset, page.offset + listing))
        outside = (tag for tag in page.tags.values() if tag.valuebytecount > form.offsetsize)
        self._ranges += ((tag.valueoffset, tag.valueoffset + tag.valuebytecount) for tag in outside)

    def is_pointed_past_by(self, tag: tifffile.TiffTag, byte_order: str) -> bool:
        """Judged by the first page that has the tag."""
        if tag.code < _PRIVATE or tag.dtype not in _LONGS:
            return bool(tag.dtype in _DIRECTORIES)
        if tag.code not in self._pointing:
            form = f"{byte_order}u{tag.valuebytecount // max(tag.count, 1) or 4}"
            numbers = np.frombuffer(tag.astuple()[3], form)[:64].tolist()
            self._pointing[tag.code] = any(map(self._is_elsewhere, numbers))
        return self._pointing[tag.code]

    def _is_elsewhere(self, offset: int) -> bool:
        # A byte before or after may be padding.
        is_ours = any(start - 1 <= offset <= end for start, end in self._ranges)
        return _HEADER_BYTES <= offset < self._size and not is_ours


@dataclass(frozen=True)
class Native:
    options: dict[str, Any]  # for tifffile
    tags: list[ExtraTag]  # with their values as bytes
    size: tuple[int, int]  # that those describe
    byte_order: Literal["<", ">"]
    is_one_block: bool  # the pixels of all pages must lie together, after the first directory
    is_all_listed: bool  # each page has a directory

    @classmethod
    def of(cls, page: tifffile.TiffPage, occupied: Occupied, *, is_all_listed: bool) -> Self:
        tiff = page.parent
        # ImageJ reads only the first directory of a stack that states its number of images.
        is_stack = "images" in (tiff.imagej_metadata or ()) or not (is_all_listed or tiff.is_stk)
        is_one_block = is_stack and page.compression == COMPRESSION.NONE
        tags: list[ExtraTag] = [
            (*tag.astuple()[:4], tag.code in (_DESCRIPTION, *stacks.OF_IMAGEJ))  # type: ignore[misc]
            for tag in page.tags.values()
            if tag.code not in _NOT_COPIED and not occupied.is_pointed_past_by(tag, tiff.byteorder)
        ]
        options = _layout_of(page) | {"contiguous": is_one_block}
        size = page.imagelength, page.imagewidth
        return cls(options, tags, size, tiff.byteorder, is_one_block, is_all_listed)

    def describing(
        self, picture: Picture, warnings: list[str]
    ) -> tuple[dict[str, Any], list[ExtraTag]]:
        """The options and the tags for what has become of the page."""
        options, scale = dict(self.options), picture.enlargement
        if scale != 1 and "resolution" in options:
            options["resolution"] = tuple(
                exif_block.times(each, scale) for each in options["resolution"]
            )
        change = stacks.Change(self.size, picture.pixels.shape[:2], scale)
        tags = [tag for tag in self.tags if not (change.resizes and tag[0] in GEOTIFF)]
        if picture.likeness is not Likeness.SAME:
            tags = [new for tag in tags if (new := _without_pictures(tag, picture))]
        if change.resizes:
            tags = stacks.without_overlays(tags, self.byte_order, warnings)
        for index, (code, kind, _, value, once) in enumerate(tags):
            if code == _DESCRIPTION:
                tags[index] = code, kind, None, stacks.described(value, change, warnings), once
            elif code in (*_LEAST, *_MOST) and not picture.is_data:
                tags[index] = self._widened(tags[index], picture)
        return options, tags

    def _widened(self, tag: ExtraTag, picture: Picture) -> ExtraTag:
        """Sharpening goes past the extremes that the page had."""
        code, kind, count, raw, once = tag
        letter = tifffile.TIFF.DATA_FORMATS[kind][-1]
        widest, extreme = (min, np.nanmin) if code in _LEAST else (max, np.nanmax)
        reached = extreme(picture.pixels[..., : picture.colours]).item()
        try:
            old = struct.unpack(f"{self.byte_order}{count}{letter}", raw)
            new = struct.pack(
                f"{self.byte_order}{count}{letter}", *(widest(n, reached) for n in old)
            )
        except (struct.error, TypeError, OverflowError):  # the tag's type is not the samples'
            return tag
        return code, kind, count, new, once


def _without_pictures(tag: ExtraTag, picture: Picture) -> ExtraTag | None:
    code, kind, _, value, once = tag
    if code in (XMP, _PHOTOSHOP):
        data = picture.tags.xmp if code == XMP else photoshop.without_pictures(value)
        return (code, _BYTES[0], len(data), data, once) if data else None
    if code == _IPTC:  # often declared as 32-bit numbers
        data = photoshop.iptc_without_pictures(value)
        is_whole = data == value[: len(data)] and not value[len(data) :].strip(b"\0")
        return tag if is_whole else (code, _BYTES[1], len(data), data, once) if data else None
    is_opaque = code >= _PRIVATE and kind in _BYTES
    return None if is_opaque and picture.likeness is Likeness.UNKNOWN else tag


def range_in(page: tifffile.TiffPage) -> SampleRange | None:
    least, most = (
        [n for code in codes if code in page.tags for n in np.ravel(page.tags[code].value).tolist()]
        for codes in (_LEAST, _MOST)
    )
    if most and all(isinstance(n, int | float) for n in least + most):
        low, high = min(least, default=0), max(most)
        is_depth = isinstance(high, int) and low >= 0 and high & (high + 1) == 0
        if 0 < high - low < np.inf:
            return SampleRange(0 if is_depth else low, high)
    stated = re.search(r'SignificantBits="([0-9]{1,2})"', page.description)
    camera = page.tags.valueof(_MICRO_MANAGER)
    bits = int(stated[1]) if stated else isinstance(camera, dict) and camera.get("BitDepth")
    # Converters write the type's size there when they know no better.
    return (
        SampleRange.of_bits(bits)
        if isinstance(bits, int) and 0 < bits < page.bitspersample
        else None
    )


def _layout_of(page: tifffile.TiffPage) -> dict[str, Any]:
    kept = getattr(page.compression, "name", None) in _LOSSLESS
    options: dict[str, Any] = {
        "photometric": PHOTOMETRIC.RGB if page.photometric in _EXPANDED else page.photometric,
        "compression": page.compression if kept else COMPRESSION.ADOBE_DEFLATE,
        "predictor": page.predictor > 1 and page.bitspersample in (8, 16, 32, 64),
        "subfiletype": page.tags.valueof(_SUBFILE_TYPE),
    }
    if page.samplesperpixel > 1:
        options["planarconfig"] = page.planarconfig
    if page.extrasamples and page.samplesperpixel > len(page.extrasamples):
        options["extrasamples"] = page.extrasamples
    if page.is_tiled and page.tilewidth % 16 == page.tilelength % 16 == 0:
        options["tile"] = page.tilelength, page.tilewidth
    if all(code in page.tags and all(page.tags[code].value[:2]) for code in (282, 283)):
        options["resolution"] = page.tags[282].value[:2], page.tags[283].value[:2]
        options["resolutionunit"] = page.resolutionunit
    return options

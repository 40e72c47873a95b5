"""TIFF, page by page. A page keeps its layout, its tags and any lossless compression."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE

from acutance._pixels import Pixels
from acutance.media import metadata
from acutance.media.metadata import MetadataItem
from acutance.media.stills import exif_block
from acutance.media.stills.codecs import tiff_exif
from acutance.media.stills.codecs.stacks import OF_IMAGEJ
from acutance.media.stills.codecs.tiff_exif import ExtraTag
from acutance.media.stills.codecs.tiff_pages import pages_of
from acutance.media.stills.codecs.tiff_pages import read as read
from acutance.media.stills.codecs.tiff_tags import GEOTIFF, XMP, Native
from acutance.media.stills.picture import Picture, Still

_LARGEST_CLASSIC = 2**32 - 2**28
_DIRECTORY_BYTES = 512  # about, for each page
_NAMED = {
    330: MetadataItem("reduced copies (SubIFDs)"),
    XMP: metadata.XMP,
    33723: metadata.IPTC,
    34675: metadata.PROFILE,
    37724: MetadataItem("Photoshop layers"),
    34412: MetadataItem("Zeiss LSM tags, which hold its calibration and axes"),
    33560: MetadataItem("Olympus SIS tags, which hold its calibration"),
    **dict.fromkeys(
        range(33628, 33632), MetadataItem("MetaMorph (UIC) tags, which hold its calibration")
    ),
    **dict.fromkeys(OF_IMAGEJ, MetadataItem("ImageJ overlays, labels and display settings")),
    **dict.fromkeys(GEOTIFF, MetadataItem("GeoTIFF tags")),
}


def write(path: Path, still: Still, *, lossless: bool) -> None:
    pictures = iter(still.pictures)
    first = next(pictures)
    native = first.native if isinstance(first.native, Native) else None
    is_big = (first.pixels.nbytes + _DIRECTORY_BYTES) * still.count > _LARGEST_CLASSIC
    # ImageJ cannot read BigTIFF. It lists only the first page of such a stack, and so do we.
    lists_one = native is not None and native.is_one_block and (is_big or not native.is_all_listed)
    # Private tags of plain bytes hold numbers in the file's order, so that must stay.
    order = native.byte_order if native else "<"
    exifs = []
    with tifffile.TiffWriter(path, bigtiff=is_big and not lists_one, byteorder=order) as writer:
        for picture in [first] if lists_one else chain([first], pictures):
            _write_page(writer, picture, still.warnings)
            exifs.append(picture.tags.exif)
    with path.open("ab") as file:
        for picture in pictures:
            stored = _as_stored(picture.pixels, native.options if native else {})
            file.write(stored.astype(stored.dtype.newbyteorder(order), order="C").data)
    tiff_exif.append_directories(path, exifs)


def inventory(path: Path) -> Iterator[MetadataItem]:
    with tifffile.TiffFile(path) as tiff, path.open("rb") as file:
        first = tiff.pages.first
        # Unlike a JPEG's, these are loose tags, which need not be lost together.
        of_exif = set(exif_block.inventory(tiff_exif.read_exif(file, first)))
        yield from (MetadataItem(each.kind, each.name) for each in of_exif if each.name)
        if of_exif:
            yield MetadataItem(metadata.EXIF.kind, is_implied=34665 not in first.tags)
        for page in pages_of(tiff):
            for tag in page.tags.values():
                if tag.code in _NAMED:
                    yield _NAMED[tag.code]
                elif not _says_nothing(tag.code, page):
                    yield from exif_block.tag_item(tag.code)


def _says_nothing(code: int, page: tifffile.TiffPage) -> bool:
    if code == 282:  # a resolution is required, so programs write zero, or one with no unit
        return not all(page.resolution) or (page.resolutionunit, page.resolution) == (1, (1, 1))
    return code == 270 and tiff_exif.says_only_its_shape(page)


def _write_page(writer: tifffile.TiffWriter, picture: Picture, warnings: list[str]) -> None:
    if isinstance(picture.native, Native):
        options, extra = picture.native.describing(picture, warnings)
    else:
        options, extra = _describing_anew(picture)
    if picture.depth < 8 * picture.pixels.itemsize:  # tifffile packs only plain strips
        options |= {"bitspersample": picture.depth, "compression": None, "predictor": None}
        options |= {"tile": None, "contiguous": False}
    writer.write(
        _as_stored(picture.pixels, options),
        iccprofile=picture.tags.icc,
        extratags=extra + tiff_exif.stand_in_tags(picture.tags.exif),
        metadata=None,
        software=False,
        **options,
    )


def _describing_anew(picture: Picture) -> tuple[dict[str, Any], list[ExtraTag]]:
    tags = picture.tags
    options: dict[str, Any] = {
        "photometric": {"grey": "minisblack", "cmyk": "separated"}.get(picture.model, "rgb"),
        "compression": COMPRESSION.ADOBE_DEFLATE,
        "predictor": picture.pixels.dtype.kind != "f",
    }
    if picture.alpha:
        options |= {"extrasamples": [EXTRASAMPLE.UNASSALPHA], "planarconfig": "contig"}
    if dpi := tags.dpi or tiff_exif.resolution_in(tags.exif):
        options |= {"resolution": dpi, "resolutionunit": "inch"}
    xmp: list[ExtraTag] = [(XMP, 1, len(tags.xmp), tags.xmp, False)] if tags.xmp else []
    return options, tiff_exif.main_tags(tags.exif) + xmp


def _as_stored(pixels: Pixels, options: dict[str, Any]) -> Pixels:
    if pixels.shape[2] == 1:
        return pixels[..., 0]
    is_planar = options.get("planarconfig") == tifffile.PLANARCONFIG.SEPARATE
    return np.moveaxis(pixels, 2, 0) if is_planar else pixels

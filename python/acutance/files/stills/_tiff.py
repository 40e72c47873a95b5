"""TIFF, page by page. A page keeps its layout, its tags and any lossless compression."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from acutance._pixels import Pixels
from acutance.files._job import MAX_PIXELS, check_size
from acutance.files._paths import failure
from acutance.files.stills import _tiff_exif
from acutance.files.stills._picture import Model, Picture, Still, Tags
from acutance.files.stills._tiff_exif import ExtraTag

_MODELS: dict[int, Model] = {
    PHOTOMETRIC.MINISWHITE: "grey",
    PHOTOMETRIC.MINISBLACK: "grey",
    PHOTOMETRIC.MASK: "grey",
    PHOTOMETRIC.RGB: "rgb",
    PHOTOMETRIC.PALETTE: "rgb",
    PHOTOMETRIC.YCBCR: "rgb",
    PHOTOMETRIC.SEPARATED: "cmyk",
    PHOTOMETRIC.CIELAB: "lab",
    PHOTOMETRIC.ICCLAB: "lab",
}
_ALPHAS: dict[int, Literal["straight", "premultiplied"]] = {
    EXTRASAMPLE.ASSOCALPHA: "premultiplied",
    EXTRASAMPLE.UNASSALPHA: "straight",
}
_EXPANDED = (PHOTOMETRIC.PALETTE, PHOTOMETRIC.YCBCR)
_LOSSLESS = ("NONE", "LZW", "ADOBE_DEFLATE", "DEFLATE", "PACKBITS", "ZSTD", "LZMA")
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
_XMP, _DNG_VERSION, _SUBFILE_TYPE = 700, 50706, 254
_PER_INCH = {2: 1, 3: 2.54}
# tifffile writes these itself, or they describe or point into the old data.
_NOT_COPIED = {
    *range(254, 267), 273, *range(277, 285), 288, 289, *range(290, 294), 296, 317, 320,
    *range(322, 329), 330, *range(338, 342), 347, 400, *range(512, 533), 32995, 32996, 32997, 32998,
    34665, 34675, 34853, 37724, 40965,
}  # fmt: skip
_DESCRIPTION, _GEOTIFF = 270, (33550, 33922, 34264, 34735, 34736, 34737)
_LAYERS = 37724
_LARGEST_CLASSIC = 2**32 - 2**28


@dataclass(frozen=True)
class _Native:
    options: dict[str, Any]
    tags: list[ExtraTag]
    size: tuple[int, int]  # that those describe


def read(path: Path) -> Still:
    with tifffile.TiffFile(path) as tiff:
        pages = [page.aspage() for page in tiff.pages]
        if not pages:
            raise ValueError("it has no pages")
        for page in pages:
            _check(path, page)
        if tiff.is_imagej and (tiff.imagej_metadata or {}).get("images", 1) > len(pages):
            raise failure("read", path, "it is an ImageJ stack with no directory for each page")
        if _points_on(tiff):
            raise ValueError("it was cut short")
    still = Still(_pictures(path), len(pages), lossy=pages[0].compression in _JPEG)
    if any(page.subifds for page in pages):
        still.notes.append("its reduced copies (SubIFDs) were not kept")
    if any(_LAYERS in page.tags for page in pages):
        still.notes.append("its Photoshop layers were not kept")
    return still


def write(path: Path, still: Still, *, lossless: bool) -> None:
    exifs, writer = [], None
    try:
        for picture in still.pictures:
            big = picture.pixels.nbytes * still.count > _LARGEST_CLASSIC
            writer = writer or tifffile.TiffWriter(path, bigtiff=big, byteorder="<")
            _write_page(writer, picture, still.notes)
            exifs.append(picture.tags.exif)
    finally:
        if writer is not None:
            writer.close()
    _tiff_exif.append_directories(path, exifs)


def _check(path: Path, page: tifffile.TiffPage) -> None:
    check_size(path, page.imagewidth, page.imagelength)
    if _DNG_VERSION in page.tags or path.suffix.lower() in (".nef", ".cr2", ".arw", ".pef"):
        raise failure("read", path, "it is a camera's raw file; develop it first")
    odd_samples = (
        page.dtype is None or page.dtype.kind not in "buif" or page.dtype.name.endswith("int64")
    )
    if page.photometric not in _MODELS or page.imagedepth > 1 or odd_samples:
        kind = getattr(page.photometric, "name", page.photometric)
        raise failure(
            "read", path, f"{kind} pages of {page.dtype} in {page.shape} are not supported"
        )
    if page.size > 5 * MAX_PIXELS:
        raise failure("read", path, f"a page has over {5 * MAX_PIXELS:,} samples")
    ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))
    if max(ends, default=2**64) > path.stat().st_size:
        raise ValueError("it was cut short")


def _points_on(tiff: tifffile.TiffFile) -> bool:
    """tifffile ends the list of pages quietly at one that lies past the end of the file."""
    tiff.filehandle.seek(tiff.pages.next_page_offset or 0)
    target = int.from_bytes(
        tiff.filehandle.read(tiff.tiff.offsetsize), "little" if tiff.byteorder == "<" else "big"
    )
    return target > tiff.filehandle.size


def _pictures(path: Path) -> Iterator[Picture]:
    with tifffile.TiffFile(path) as tiff, path.open("rb") as file:
        for frame in tiff.pages:
            page = frame.aspage()
            pixels, bits = _samples(page)
            model = _MODELS[page.photometric]
            if pixels.shape[2] < {"rgb": 3, "lab": 3, "cmyk": 4}.get(model, 1):
                model = "channels"
            picture = Picture(
                pixels, model, _tags(page), bits=bits, native=_native(page, tiff.is_imagej)
            )
            picture.tags.exif = _tiff_exif.read_exif(file, page)
            picture.inverted = page.photometric == PHOTOMETRIC.MINISWHITE
            # The tag may name a sample that is not there, or leave out one that is.
            spare = pixels.shape[2] - picture.colours
            extras = page.extrasamples
            if not extras and (model, spare) == ("rgb", 1):
                extras = (EXTRASAMPLE.UNASSALPHA,)
            picture.alpha = _ALPHAS.get(extras[0]) if extras and spare else None
            yield picture


def _samples(page: tifffile.TiffPage) -> tuple[Pixels, int | None]:
    planes, _, height, width, interleaved = page.shaped
    pixels: Pixels = np.moveaxis(page.asarray().reshape(planes, height, width, interleaved), 0, 2)
    pixels = pixels.reshape(height, width, -1)
    bits = page.bitspersample
    if page.photometric == PHOTOMETRIC.PALETTE and page.colormap is not None:
        palette = page.colormap.T
        if not np.any(palette % 257) or not np.any(palette % 256):
            palette = (palette >> 8).astype(np.uint8)
        elif palette.max() < 256:  # some old programs store bytes
            palette = palette.astype(np.uint8)
        colour = palette[pixels[..., 0].astype(np.intp)]
        scale = (2 ** (8 * palette.itemsize) - 1) // (2**bits - 1)
        return np.dstack([colour, pixels[..., 1:].astype(palette.dtype) * scale]), None
    if page.photometric == PHOTOMETRIC.YCBCR and page.compression not in _JPEG:
        centred = pixels[..., :3] - np.array([0, 128, 128], np.float32)
        to_rgb = np.array([[1, 1, 1], [0, -0.344136, 1.772], [1.402, -0.714136, 0]], np.float32)
        return np.rint(centred @ to_rgb).clip(0, 255).astype(np.uint8), None
    if not isinstance(bits, int):  # 5-6-5, which tifffile has scaled
        return pixels, None
    if bits < 8:
        return np.rint(pixels * (255 / (2**bits - 1))).astype(np.uint8), None
    return pixels, bits if pixels.dtype.kind == "u" and bits < 8 * pixels.itemsize else None


def _tags(page: tifffile.TiffPage) -> Tags:
    xmp = page.tags.valueof(_XMP)
    per_inch = _PER_INCH.get(page.resolutionunit) if 282 in page.tags else None
    across, down = page.resolution
    return Tags(
        icc=page.iccprofile,
        xmp=xmp.encode() if isinstance(xmp, str) else xmp and bytes(xmp),
        dpi=(across * per_inch, down * per_inch) if per_inch and across * down else None,
    )


def _native(page: tifffile.TiffPage, is_imagej: bool) -> _Native:
    kept = getattr(page.compression, "name", None) in _LOSSLESS
    options: dict[str, Any] = {
        "photometric": PHOTOMETRIC.RGB if page.photometric in _EXPANDED else page.photometric,
        "compression": page.compression if kept else COMPRESSION.ADOBE_DEFLATE,
        "predictor": page.predictor > 1 and page.bitspersample in (8, 16, 32, 64),
        "subfiletype": page.tags.valueof(_SUBFILE_TYPE),
        # ImageJ reads only the first directory, and expects all the pixels to follow it.
        "contiguous": is_imagej and page.compression == COMPRESSION.NONE,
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
    copied = (
        tag
        for tag in page.tags.values()
        if tag.code not in _NOT_COPIED and tag.dtype not in (13, 18)
    )
    return _Native(
        options,
        [_as_extra(tag, page.parent.byteorder) for tag in copied],
        (page.imagelength, page.imagewidth),
    )


def _as_extra(tag: tifffile.TiffTag, byte_order: str) -> ExtraTag:
    code, kind, count, raw, _ = tag.astuple()
    size = np.dtype(tifffile.TIFF.DATA_FORMATS[int(kind)][-1].replace("s", "B")).itemsize
    if byte_order == ">" and size > 1:
        raw = np.frombuffer(raw, f"u{size}").byteswap().tobytes()
    return int(code), int(kind), count, raw, False


def _states_geometry(tag: ExtraTag) -> bool:
    code, _, _, value, _ = tag
    return code in _GEOTIFF or (code == _DESCRIPTION and (b"<OME" in value or b'{"shape"' in value))


def _write_page(writer: tifffile.TiffWriter, picture: Picture, notes: list[str]) -> None:
    tags, pixels = picture.tags, picture.pixels
    if isinstance(picture.native, _Native):
        options, extra = dict(picture.native.options), list(picture.native.tags)
        outdated = [tag for tag in extra if _states_geometry(tag)]
        if outdated and picture.native.size != pixels.shape[:2]:
            extra = [tag for tag in extra if tag not in outdated]
            notes.append("the OME or GeoTIFF tags were not kept, since the size has changed")
    else:
        options = {
            "photometric": {"grey": "minisblack", "cmyk": "separated"}.get(picture.model, "rgb"),
            "compression": COMPRESSION.ADOBE_DEFLATE,
            "predictor": True,
        }
        if picture.alpha:
            options |= {"extrasamples": [EXTRASAMPLE.UNASSALPHA], "planarconfig": "contig"}
        if tags.dpi:
            options |= {"resolution": tags.dpi, "resolutionunit": "inch"}
        extra = _tiff_exif.main_tags(tags.exif)
        extra += [(_XMP, 1, len(tags.xmp), tags.xmp, False)] if tags.xmp else []
    if picture.depth < 8 * pixels.itemsize:  # tifffile packs only plain strips
        options |= {"bitspersample": picture.depth, "compression": None, "predictor": None}
        options |= {"tile": None, "contiguous": False}
    if pixels.shape[2] == 1:
        pixels = pixels[..., 0]
    elif options.get("planarconfig") == tifffile.PLANARCONFIG.SEPARATE:
        pixels = np.moveaxis(pixels, 2, 0)
    extra += _tiff_exif.stand_in_tags(tags.exif)
    writer.write(
        pixels, iccprofile=tags.icc, extratags=extra, metadata=None, software=False, **options
    )

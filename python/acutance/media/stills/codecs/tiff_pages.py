"""Reads a TIFF's pages, one at a time."""

import math
import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Literal

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from acutance._pixels import Pixels
from acutance.media.limits import MAX_PIXELS, check_size
from acutance.media.parsers.ifd import Directories
from acutance.media.paths import failure
from acutance.media.stills.codecs import tiff_exif
from acutance.media.stills.codecs.tiff_tags import XMP, Native, Occupied, range_in
from acutance.media.stills.exif_block import ORIENTATION
from acutance.media.stills.picture import Model, Picture, Role, Still, Tags

_MODELS: dict[int, Model] = {
    PHOTOMETRIC.MINISWHITE: "grey",
    PHOTOMETRIC.MINISBLACK: "grey",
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
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
_KNOWN_SUBFILE_TYPES = 0b111  # reduced, a page of several, a mask; DNG's next is a depth map
_EXIF_AND_GPS = 34665, 34853
_DNG_VERSION, _METAMORPH_PLANES, _NO_DATA = 50706, 33629, 42113


def read(path: Path) -> Still:
    occupied = Occupied(path.stat().st_size)
    roles: list[Role] = []
    with (
        _telling_of_a_cut(),
        tifffile.TiffFile(path) as tiff,
        path.open("rb") as file,  # on Windows, mapping tifffile's own would move its position
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        if not tiff.pages:
            raise ValueError("it has no pages")
        for page in pages_of(tiff):
            _check(path, page, data)
            occupied.add(page)
            roles.append(_role_of(page))
        if not {"picture", "preview"}.intersection(roles):
            kind = getattr(page.photometric, "name", page.photometric)
            raise ValueError(f"it holds no picture, only {kind} pages of {page.dtype}")
        first, listed = tiff.pages.first, len(tiff.pages)
        count = max(_stated_planes(tiff), listed)
        if count > listed and not (listed == 1 and first.is_final):
            raise ValueError(f"it is a stack of {count} pages, of which {listed} can be found")
        if count > listed and first.dataoffsets[0] + count * first.nbytes > tiff.filehandle.size:
            raise ValueError("it was cut short")
    return Still(
        _pictures(path, occupied, count - listed),
        count,
        roles=roles + ["picture"] * (count - listed),
        lossy=first.compression in _JPEG,
    )


def pages_of(tiff: tifffile.TiffFile) -> Iterator[tifffile.TiffPage]:
    return (each.aspage() for each in tiff.pages)


def _role_of(page: tifffile.TiffPage) -> Role:
    """Only the kinds of page that are known to be pictures are filtered."""
    if page.is_mask or page.photometric == PHOTOMETRIC.MASK:
        return "mask"
    if page.photometric not in _MODELS or page.subfiletype > _KNOWN_SUBFILE_TYPES:
        return "data"
    return "preview" if page.is_reduced else "picture"


def _stated_planes(tiff: tifffile.TiffFile) -> int:
    """MetaMorph, and ImageJ past 4 GB, list only the first. The others follow its pixels."""
    first = tiff.pages.first
    if tag := first.tags.get(_METAMORPH_PLANES):
        return int(tag.count)
    if '"truncated": true' in (first.shaped_description or "") and tiff.shaped_metadata:
        return int(math.prod(tiff.shaped_metadata[0]["shape"]) // first.size)
    images = (tiff.imagej_metadata or {}).get("images", 1)
    return images if isinstance(images, int) else 1


def _check(path: Path, page: tifffile.TiffPage, data: mmap.mmap) -> None:
    if not (isinstance(page.imagewidth, int) and isinstance(page.imagelength, int)):
        raise ValueError("its size is damaged")
    check_size(path, page.imagewidth, page.imagelength)
    if _DNG_VERSION in page.tags or path.suffix.lower() in (".nef", ".cr2", ".arw", ".pef"):
        raise failure("read", path, "it is a camera's raw file; develop it first")
    odd_samples = (
        page.dtype is None or page.dtype.kind not in "buif" or page.dtype.name.endswith("int64")
    )
    if page.imagedepth > 1 or odd_samples:
        kind = getattr(page.photometric, "name", page.photometric)
        raise failure(
            "read", path, f"{kind} pages of {page.dtype} in {page.shape} are not supported"
        )
    if page.size > 5 * MAX_PIXELS:
        raise failure("read", path, f"a page has over {5 * MAX_PIXELS:,} samples")
    ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))
    if max(ends, default=2**64) > len(data) or not _ends_within(page, data):
        raise ValueError("it was cut short")


@contextmanager
def _telling_of_a_cut() -> Iterator[None]:
    try:
        yield
    except tifffile.TiffFileError as error:
        if str(error).startswith(("corrupted IFD", "corrupted tag list")):  # it met the file's end
            raise ValueError("it was cut short") from error
        raise


def _ends_within(page: tifffile.TiffPage, data: mmap.mmap) -> bool:
    """tifffile quietly passes over a tag that lies past the file's end, though it may be all of
    OME's axes and calibration. It does the same with a page."""
    tiff = Directories(data)
    pointers = [page.tags[code].valueoffset for code in _EXIF_AND_GPS if code in page.tags]
    ends = [tag.end for tag in tiff.tags(page.offset)]
    ends += [offset + 1 for offset in (*pointers, *(page.subifds or ()))]
    with suppress(struct.error):  # some programs leave out the last page's link
        ends.append(tiff.offset_at(tiff.entries_of(page.offset).stop))
    return max(ends, default=0) <= len(data)


def _pictures(path: Path, occupied: Occupied, unlisted: int) -> Iterator[Picture]:
    with tifffile.TiffFile(path) as tiff, path.open("rb") as file:
        for page in pages_of(tiff):
            picture = _picture(page, _decoded(page, file))
            picture.tags.exif = tiff_exif.read_exif(file, page)
            picture.native = native = Native.of(page, occupied, is_all_listed=not unlisted)
            yield picture
        stored = np.dtype(page.dtype).newbyteorder(tiff.byteorder)
        for index in range(1, unlisted + 1):
            tiff.filehandle.seek(page.dataoffsets[0] + index * page.nbytes)
            picture = _picture(page, tiff.filehandle.read_array(stored, page.size))
            yield replace(picture, native=replace(native, tags=[]))


def _decoded(page: tifffile.TiffPage, file: BinaryIO) -> Pixels:
    """tifffile leaves YCbCr as it is, or refuses it if it is subsampled, as FFmpeg writes it."""
    if page.photometric != PHOTOMETRIC.YCBCR or page.compression in _JPEG:
        return page.asarray()
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as tiff:
        rgb = imagecodecs.tiff_decode(tiff, page.index, asrgb=True)[..., :3]
    # libtiff has mirrored it as its orientation says, which the output will say too.
    turn = page.tags.valueof(ORIENTATION)
    rgb = rgb[:: -1 if turn in (3, 4, 7, 8) else 1, :: -1 if turn in (2, 3, 6, 7) else 1]
    return np.ascontiguousarray(np.moveaxis(rgb, 2, 0) if page.shaped[0] > 1 else rgb)


def _picture(page: tifffile.TiffPage, stored: Pixels) -> Picture:
    if (role := _role_of(page)) in ("mask", "data"):
        return Picture(_interleaved(page, stored), "channels", _tags(page), role=role)
    pixels, bits = _samples(page, stored)
    model = _MODELS[page.photometric]
    if pixels.shape[2] < {"rgb": 3, "lab": 3, "cmyk": 4}.get(model, 1):
        model = "channels"
    picture = Picture(pixels, model, _tags(page), bits=bits, role=role)
    picture.inverted = page.photometric == PHOTOMETRIC.MINISWHITE
    # The tag may name a sample that is not there, or leave out one that is.
    spare = pixels.shape[2] - picture.colours
    extras = page.extrasamples
    if not extras and (model, spare) == ("rgb", 1):
        extras = (EXTRASAMPLE.UNASSALPHA,)
    picture.alpha = _ALPHAS.get(extras[0]) if extras and spare else None
    return picture


def _interleaved(page: tifffile.TiffPage, stored: Pixels) -> Pixels:
    planes, _, height, width, interleaved = page.shaped
    pixels: Pixels = np.moveaxis(stored.reshape(planes, height, width, interleaved), 0, 2)
    return pixels.reshape(height, width, -1)


def _samples(page: tifffile.TiffPage, stored: Pixels) -> tuple[Pixels, int | None]:
    pixels = _interleaved(page, stored)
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
    if not isinstance(bits, int):  # 5-6-5, which tifffile has scaled
        return pixels, None
    if bits < 8:
        return np.rint(pixels * (255 / (2**bits - 1))).astype(np.uint8), None
    return pixels, bits if pixels.dtype.kind == "u" and bits < 8 * pixels.itemsize else None


def _tags(page: tifffile.TiffPage) -> Tags:
    xmp = page.tags.valueof(XMP)
    per_inch = tiff_exif.PER_INCH.get(page.resolutionunit) if 282 in page.tags else None
    across, down = page.resolution
    return Tags(
        icc=page.iccprofile,
        xmp=xmp.encode() if isinstance(xmp, str) else xmp and bytes(xmp),
        dpi=(across * per_inch, down * per_inch) if per_inch and across * down else None,
        sample_range=range_in(page),
        no_data=page.nodata if _NO_DATA in page.tags else None,
    )

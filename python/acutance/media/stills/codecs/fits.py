"""FITS. Each plane of each image is a page. Only what is known to be a picture is one,
and the rest is copied.

The samples are worked on as they are stored, so a header's scaling stays true.
"""

import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from astropy.io import fits

from acutance._pixels import Pixels
from acutance.media.limits import check_size
from acutance.media.metadata import Likeness, MetadataItem
from acutance.media.ranges import SampleRange
from acutance.media.stills import exif_block
from acutance.media.stills.picture import Picture, Still, Tags

_BLOCK = 2880
_FLIPPED = 4  # among EXIF's orientations: the first row is the bottom one
_STRUCTURAL = re.compile(
    r"|SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BZERO|BSCALE|ROWORDER|CHECKSUM|DATASUM"
)
_PER_PIXEL = re.compile(r"CDELT[12][A-Z]?|CD\d_[12][A-Z]?|[XY]PIXSZ|PIXSIZE[12]|PIXSCALE|SECPIX")
_PICTURE = re.compile(
    r"|PRIMARY|SCI(ENCE)?|(COMPRESSED_)?IMAGE|IMG|DATA|FLUX|SIGNAL|INTENSITY|R|G|B|RED|GREEN|BLUE|RGB"
    r"|(SCI|IM|IMAGE|CCD|CHIP|DET|AMP|EXT|Q)[ _.-]?[0-9]+(\.INT[0-9]+|\.DATA)?"
)
_OF_A_DETECTOR = ("DETSEC", "CCDNAME", "CCDNUM")  # a mosaic camera names each image after its chip
# The usual names of images that say something about another's pixels, and may have its cards.
_ANCILLARY = re.compile(
    r"(.*[ _.-])?(DQ|BPM|CON|CTX|WHT|RMS|SIGMA|I?VAR|MASK|FLAG|SEG|WEIGHT|ERR|UNCERT|QUAL|STAT|TIME"
    r"|MSK|WGT|BKG|BACKGROUND|SAMP|WCSDVARR|D2IMARR)"
    r"(S|OR|IANCE|AINTY|ITY|MAP|[ _.-]?[0-9]+|[ _.-].*)?"
)
_LIMITS = {"DATAMIN": min, "DATAMAX": max}
_POLYNOMIAL = re.compile(
    r"[AB]P?_([0-9])_([0-9])"
)  # of the lens's distortion, by the SIP convention
_OF_DISTORTION_TABLES = ("CPDIS1", "D2IMDIS1")


class _Unit(NamedTuple):
    """One that is copied."""

    place: range  # in the source, in bytes
    sides: tuple[int, ...]  # the height and the width, if it is an array


@dataclass(frozen=True, eq=False)
class _Image:
    """What the planes of one image share."""

    header: fits.Header
    source: Path
    before: list[_Unit]  # since the image before
    after: list[_Unit]  # for the last image, the rest


def read(path: Path) -> Still:
    with _opened(path) as units:
        images = _pictures_among(units)
        others = dict.fromkeys(
            each.name for each in units if _is_array(each) and each not in images
        )
        if not images:
            raise ValueError(
                "it holds no picture" + f", only {', '.join(others)[:200]!r}" * bool(others)
            )
        for image in images:
            check_size(path, *image.shape[:-3:-1])
            if image.header.get("BAYERPAT", "NONE").strip() not in ("", "NONE"):
                raise ValueError("it is a colour camera's mosaic (BAYERPAT); debayer it first")
        last = units[-1].fileinfo()
        if last["datLoc"] + last["datSpan"] - _BLOCK >= path.stat().st_size:
            raise ValueError("it was cut short")
        count = sum(math.prod(_plane_axes(each)) for each in images)
    copied = f"{', '.join(others)}: not known to be pictures, so never sharpened"
    notes = [copied] if others else []
    return Still(_pictures(path), count, notes=notes)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    with path.open("wb") as file:
        for image, planes in groupby(still.pictures, lambda each: each.native):
            _write_image(file, image, planes, still)


def _write_image(file: BinaryIO, image: object, planes: Iterator[Picture], still: Still) -> None:
    first = next(planes)
    if isinstance(image, _Image):
        _copy(image, image.before, first, file)
    _write_planes(file, first, planes, still)
    if isinstance(image, _Image):
        _copy(image, image.after, first, file)


def _write_planes(file: BinaryIO, first: Picture, rest: Iterable[Picture], still: Still) -> None:
    header, start = _header(first, still), file.tell()
    kind = first.pixels.shape, _as_stored(first.pixels[:1]).dtype
    file.write(_packed(header))
    extremes = []
    for picture in chain([first], rest):
        if (picture.pixels.shape, _as_stored(picture.pixels[:1]).dtype) != kind:
            raise ValueError("the pages of a FITS cube must be alike in size and type")
        file.write(_as_stored(picture.pixels).data)
        if any(key in header for key in _LIMITS):
            holes = picture.holes_in(picture.pixels)
            known = picture.pixels if holes is None else picture.pixels[~holes]
            extremes += [known.min().item(), known.max().item()] if known.size else []
    file.write(bytes(-file.tell() % _BLOCK))
    if extremes:
        scale, zero = _scaling(header)
        values = [each * scale + zero for each in extremes]
        header.update({key: limit(values) for key, limit in _LIMITS.items() if key in header})
        file.seek(start)
        file.write(_packed(header))
        file.seek(0, os.SEEK_END)


def inventory(path: Path) -> Iterator[MetadataItem]:
    with _opened(path) as units:
        images = _pictures_among(units)
        for unit in units:
            header = unit.header
            if unit not in images and (not unit.is_image or unit.shape):
                yield MetadataItem("tables and masks", unit.name or "with no name")
                continue
            if header.get("BSCALE", 1) != 1 or (
                header.get("BZERO", 0) and not _offset_type(header)
            ):
                yield MetadataItem("scaling of its samples (BSCALE and BZERO)")
            yield from [MetadataItem("checksums")] if "CHECKSUM" in header else []
            for key in header:
                yield from [] if _STRUCTURAL.fullmatch(key) else [MetadataItem("header cards", key)]


@contextmanager
def _opened(path: Path) -> Iterator[fits.HDUList]:
    """Cameras' programs often write a card that breaks the rules, which is mended if it can be."""
    options = {"memmap": False, "do_not_scale_image_data": True, "uint": False}
    try:
        with path.open("rb") as file, fits.open(file, **options) as units:
            for card in (card for unit in units for card in unit.header.cards):
                card.verify("silentfix+ignore")
            yield units
    except fits.VerifyError as error:
        raise ValueError(str(error)) from error


def _is_array(unit: Any) -> bool:
    return bool(unit.is_image and len(unit.shape) >= 2 and all(unit.shape))


def _pictures_among(units: fits.HDUList) -> list[Any]:
    """A file's only candidate is one, whatever it is called."""
    candidates = [each for each in units if _is_array(each) and not _ANCILLARY.fullmatch(each.name)]
    chips: dict[tuple[Any, ...], Any] = {}  # the first image of each; its maps have its cards too
    for each in candidates:
        if any(key in each.header for key in _OF_A_DETECTOR):
            chips.setdefault(tuple(map(each.header.get, _OF_A_DETECTOR)), each)
    return [
        each
        for each in candidates
        if len(candidates) == 1
        or each is units[0]
        or _PICTURE.fullmatch(each.name)
        or each.header.get("HDUCLAS2") == "DATA"
        or (each in chips.values() and re.search("[0-9]", each.name))
    ]


def _is_colour(unit: Any) -> bool:
    says = (str(unit.header.get(key, "")).strip() for key in ("CTYPE3", "CSPACE", "COLORSPC"))
    return unit.shape[:-2] == (3,) and "RGB" in says


def _plane_axes(unit: Any) -> tuple[int, ...]:
    return () if _is_colour(unit) else tuple(unit.shape[:-2])


def _pictures(path: Path) -> Iterator[Picture]:
    with _opened(path) as units:
        images = _pictures_among(units)
        starts = [each.fileinfo()["hdrLoc"] for each in units]
        places = map(range, starts, [*starts[1:], path.stat().st_size])
        copied = [
            _Unit(place, each.shape[-2:] if _is_array(each) else ())
            for place, each in zip(places, units, strict=True)
        ]
        reached = 0
        for unit in images:
            at = units.index(unit)
            after = copied[at + 1 :] if unit is images[-1] else []
            image, reached = _Image(unit.header.copy(), path, copied[reached:at], after), at + 1
            for index in np.ndindex(_plane_axes(unit)):
                samples = _as_meant(unit.section[(*index, ...)], unit.header)
                pixels = np.moveaxis(samples, 0, 2).copy() if _is_colour(unit) else samples
                picture = Picture.of(pixels, _tags(unit.header))
                picture.native, picture.series = image, unit.name
                yield picture


def _tags(header: fits.Header) -> Tags:
    is_upright = str(header.get("ROWORDER", "")).strip() == "TOP-DOWN"
    tags = Tags(exif=None if is_upright else exif_block.with_orientation(None, _FLIPPED))
    if isinstance(blank := header.get("BLANK"), int) and header["BITPIX"] > 0:
        tags.no_data = blank + (header["BZERO"] if _offset_type(header) else 0)
    low, high = header.get("DATAMIN", 0), header.get("DATAMAX")
    if isinstance(low, int | float) and isinstance(high, int | float) and low < high:
        scale, zero = _scaling(header)
        tags.sample_range = (
            SampleRange((low - zero) / scale, (high - zero) / scale) if scale > 0 else None
        )
    return tags


def _scaling(header: fits.Header) -> tuple[float, float]:
    """From a picture's samples to the values that they stand for."""
    return header.get("BSCALE", 1), 0 if _offset_type(header) else header.get("BZERO", 0)


def _offset_type(header: fits.Header) -> bool:
    """FITS has no unsigned type above 8 bits, and so stores those less half their range."""
    bits = header["BITPIX"]
    return bool(
        bits > 8 and header.get("BZERO") == 2 ** (bits - 1) and header.get("BSCALE", 1) == 1
    )


def _as_meant(stored: Pixels, header: fits.Header) -> Pixels:
    samples = stored.astype(stored.dtype.newbyteorder("="))
    if not _offset_type(header):
        return samples
    unsigned = samples.view(f"u{samples.itemsize}")
    unsigned ^= 1 << (8 * samples.itemsize - 1)
    return unsigned


def _as_stored(pixels: Pixels) -> Pixels:
    planes, size = np.moveaxis(pixels, 2, 0), pixels.itemsize
    if pixels.dtype.kind == "u" and size > 1:
        planes = (planes ^ (1 << (8 * size - 1))).view(f"i{size}")
    wider = {"float16": "f4", "int8": "i2"}.get(planes.dtype.name, planes.dtype)
    return planes.astype(np.dtype(wider).newbyteorder(">"), order="C")


def _header(picture: Picture, still: Still) -> fits.Header:
    if isinstance(image := picture.native, _Image):
        header = _resized(image.header.copy(), picture, still.warnings)
    else:
        header = _new_header(picture, still.count)
    for outdated in ("CHECKSUM", "DATASUM"):
        header.remove(outdated, ignore_missing=True)
    if still.history:
        enlarged = f", and enlarged {picture.enlargement:g} times" * (picture.enlargement != 1)
        header.add_history(f"Acutance: {still.history}{enlarged}")
    return header


def _packed(header: fits.Header) -> bytes:
    try:
        return str(header.tostring()).encode("ascii", "replace")
    except fits.VerifyError as error:
        raise ValueError(str(error)) from error


def _new_header(picture: Picture, count: int) -> fits.Header:
    sample, is_colour = _as_stored(picture.pixels[:1]).dtype, picture.model == "rgb"
    sides = [*picture.pixels.shape[1::-1], *[3] * is_colour, *[count] * (count > 1)]
    bits = 8 * sample.itemsize * (-1 if sample.kind == "f" else 1)
    header = fits.Header([("SIMPLE", True), ("BITPIX", bits), ("NAXIS", len(sides))])
    header.update({f"NAXIS{axis}": side for axis, side in enumerate(sides, 1)})
    if picture.pixels.dtype.kind == "u" and bits > 8:
        header.update(BZERO=2 ** (bits - 1), BSCALE=1)
    header.update({"ROWORDER": "TOP-DOWN"} | ({"CTYPE3": "RGB"} if is_colour else {}))
    return header


def _resized(header: fits.Header, picture: Picture, warnings: list[str]) -> fits.Header:
    """With the sky's coordinates where they were."""
    header["NAXIS2"], header["NAXIS1"] = picture.pixels.shape[:2]
    if (scale := picture.enlargement) == 1:
        return header
    for system in {key[6:] for key in header if re.fullmatch("CRPIX1[A-Z]?", key)}:
        if not any(re.fullmatch(rf"CD\d_\d{system}", key) for key in header):
            for axis in "12":  # a step that is not stated is 1
                header.setdefault(f"CDELT{axis}{system}", 1.0)
    for key, value in list(header.items()):
        if isinstance(value, int | float) and _PER_PIXEL.fullmatch(key):
            header[key] = value / scale
        elif isinstance(value, int | float) and re.fullmatch("CRPIX[12][A-Z]?", key):
            header[key] = (value - 0.5) * scale + 0.5  # the first pixel's centre is 1
        elif isinstance(value, int | float) and (powers := _POLYNOMIAL.fullmatch(key)):
            header[key] = value * scale ** (1 - int(powers[1]) - int(powers[2]))
    if any(key in header for key in _OF_DISTORTION_TABLES):
        warnings.append("its tables of the lens's distortion are still in the old pixels")
    return header


def _copy(image: _Image, units: Sequence[_Unit], result: Picture, target: BinaryIO) -> None:
    """A map of errors or weights shows the scene too, and fits only a picture of its own size."""
    old, step = (image.header["NAXIS2"], image.header["NAXIS1"]), 1 << 20
    is_resized, is_unknown = old != result.pixels.shape[:2], result.likeness is Likeness.UNKNOWN
    with image.source.open("rb") as file:
        for place, sides in units:
            if not (place.start and ((sides and is_unknown) or (sides == old and is_resized))):
                file.seek(place.start)
                target.writelines(file.read(min(step, place.stop - at)) for at in place[::step])

"""The formats of stills: how each is recognised, and what it can hold."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.media.paths import quoted, reading


@dataclass(frozen=True)
class StillFormat:
    name: str
    suffixes: tuple[str, ...]
    signature: bytes  # a pattern for the first bytes
    depths: tuple[int, ...] = (8,)  # of whole numbers
    # Of: alpha, premultiplied, cmyk, floats, signed, animation, pages, icc, exif, xmp, dpi, cicp.
    holds: frozenset[str] = frozenset()
    package: str = "pillow imagecodecs"
    # Where the format or its library has a limit below ours.
    longest_side: float = math.inf
    most_pixels: float = math.inf
    longest_frame: float = math.inf  # of an animation, in seconds


def _features(names: str) -> frozenset[str]:
    return frozenset(names.split())


PNG = StillFormat(
    "PNG",
    (".png", ".apng"),
    rb"\x89PNG\r\n",
    (8, 16),
    _features("alpha animation icc exif xmp dpi cicp"),
    longest_side=1_000_000,
    longest_frame=65_535,
)
JPEG = StillFormat(
    "JPEG",
    (".jpg", ".jpeg", ".jpe", ".jfif"),
    rb"\xff\xd8\xff",
    holds=_features("cmyk icc exif xmp dpi"),
    longest_side=65_500,
)
TIFF = StillFormat(
    "TIFF",
    (".tif", ".tiff"),
    rb"II[*+]\0|MM\0[*+]",
    (8, 16, 32),
    _features("alpha cmyk floats signed pages icc exif xmp dpi"),
    "tifffile imagecodecs",
)
WEBP = StillFormat(
    "WebP",
    (".webp",),
    rb"RIFF....WEBP",
    holds=_features("alpha animation icc exif xmp"),
    longest_side=16_383,
    longest_frame=16_777,
)
AVIF = StillFormat(
    "AVIF",
    (".avif", ".avifs"),
    rb"....ftyp(avi[fs]|m[is]f1(....){1,6}avi[fs])",
    (8, 10, 12),
    _features("alpha animation icc exif xmp cicp"),
    longest_side=32_768,
    most_pixels=16_384**2,
)
HEIC = StillFormat(
    "HEIC",
    (".heic", ".heif", ".hif"),
    rb"....ftyp(hei[cxms]|mif1)",
    (8, 10),
    _features("alpha pages icc exif xmp cicp"),
    "pillow-heif",
    longest_side=65_472,
)
GIF = StillFormat(
    "GIF",
    (".gif",),
    rb"GIF8[79]a",
    holds=_features("alpha animation"),
    longest_side=65_535,
    longest_frame=655.35,
)
BMP = StillFormat("BMP", (".bmp",), rb"BM.{12}[\x0c-\x7c]\0\0\0", holds=_features("alpha dpi"))
PNM = StillFormat("PNM", (".pnm", ".pgm", ".ppm"), rb"P[1-6][\s#]", tuple(range(8, 17)))
JPEG_XL = StillFormat(
    "JPEG XL",
    (".jxl",),
    rb"\xff\x0a|\0\0\0\x0cJXL \r\n",
    tuple(range(8, 17)),
    _features("alpha floats exif xmp cicp"),
)
JPEG_2000 = StillFormat(
    "JPEG 2000",
    (".jp2", ".jpf", ".jpx"),
    rb"\0\0\0\x0cjP  \r\n\x87\n.{8}(?!mj)",  # the exception is Motion JPEG 2000
    tuple(range(8, 17)),
    _features("alpha signed icc exif xmp dpi"),
)
# A bare JPEG 2000 codestream.
J2K = StillFormat(
    "J2K",
    (".j2k", ".j2c", ".jpc"),
    rb"\xff\x4f\xff\x51",
    JPEG_2000.depths,
    _features("alpha signed"),
)
OPENEXR = StillFormat(
    "OpenEXR", (".exr",), rb"v/1\x01", (), _features("alpha premultiplied floats pages"), "OpenEXR"
)
FITS = StillFormat(
    "FITS",
    (".fits", ".fit", ".fts"),
    rb"SIMPLE  = ",
    (8, 16, 32),
    _features("floats signed pages"),
    "astropy",
)
# It has no signature, but a header must look like this.
TGA = StillFormat(
    "TGA",
    (".tga",),
    rb".[\0\1][\1-\3\x09-\x0b].{9}(?!\0\0)..(?!\0\0)..[\1\x08\x0f\x10\x18\x20]",
    holds=_features("alpha"),
    longest_side=65_535,
)
FORMATS = (
    *(PNG, JPEG, TIFF, WEBP, AVIF, HEIC, GIF, BMP, PNM),
    *(JPEG_XL, JPEG_2000, J2K, OPENEXR, FITS, TGA),
)
BY_SUFFIX = {suffix: each for each in FORMATS for suffix in each.suffixes}


def format_of(path: Path, head: bytes) -> StillFormat | None:
    # A film's first box can pass for TGA's header, but no film is named like a still.
    suffix = path.suffix.lower()
    possible = (each for each in FORMATS if each is not TGA or not suffix or suffix in BY_SUFFIX)
    return next((each for each in possible if re.match(each.signature, head, re.DOTALL)), None)


def format_for(output: Path) -> StillFormat:
    if output.suffix.lower() not in BY_SUFFIX:
        raise ArgumentError(f"for this input, {quoted(output)} must end in {usual(FORMATS)}")
    return BY_SUFFIX[output.suffix.lower()]


def usual(formats: Iterable[StillFormat]) -> str:
    return listed([each.suffixes[0] for each in formats])


def head_of(path: Path) -> bytes:
    with reading(path), path.open("rb") as file:
        return file.read(1 << 16)

"""The formats of stills: how each is recognised, and what it can hold."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance._imports import needs
from acutance.files._paths import failure, quoted

if TYPE_CHECKING:
    from acutance.files.stills._picture import Still


class Codec(Protocol):
    def read(self, path: Path) -> "Still": ...
    def write(self, path: Path, still: "Still", *, lossless: bool) -> None: ...


@dataclass(frozen=True)
class StillFormat:
    name: str
    suffixes: tuple[str, ...]
    signature: bytes  # a pattern for the first bytes
    depths: tuple[int, ...] = (8,)
    # Of: alpha, cmyk, animation, pages, icc, exif, xmp, dpi, cicp.
    holds: frozenset[str] = frozenset()
    package: str = "pillow imagecodecs"
    # Where the format or its library has a limit below ours.
    longest_side: float = math.inf
    most_pixels: float = math.inf

    def codec(self) -> Codec:
        with needs(self.package, self.name):
            codec: Codec = import_module(f"{__package__}._{self.name.lower()}")
        return codec


def _holding(names: str) -> frozenset[str]:
    return frozenset(names.split())


PNG = StillFormat(
    "PNG",
    (".png", ".apng"),
    rb"\x89PNG\r\n",
    (8, 16),
    _holding("alpha animation icc exif xmp dpi cicp"),
    longest_side=1_000_000,
)
JPEG = StillFormat(
    "JPEG",
    (".jpg", ".jpeg", ".jpe", ".jfif"),
    rb"\xff\xd8\xff",
    holds=_holding("cmyk icc exif xmp dpi"),
    longest_side=65_500,
)
TIFF = StillFormat(
    "TIFF",
    (".tif", ".tiff"),
    rb"II[*+]\0|MM\0[*+]",
    (8, 16),
    _holding("alpha cmyk pages icc exif xmp dpi"),
    "tifffile imagecodecs",
)
WEBP = StillFormat(
    "WebP",
    (".webp",),
    rb"RIFF....WEBP",
    holds=_holding("alpha animation icc exif xmp"),
    longest_side=16_383,
)
AVIF = StillFormat(
    "AVIF",
    (".avif", ".avifs"),
    rb"....ftyp(avi[fs]|m[is]f1(....){1,6}avi[fs])",
    (8, 10, 12),
    _holding("alpha animation icc exif xmp cicp"),
    longest_side=32_768,
    most_pixels=16_384**2,
)
HEIC = StillFormat(
    "HEIC",
    (".heic", ".heif", ".hif"),
    rb"....ftyp(hei[cxms]|mif1)",
    (8, 10),
    _holding("alpha pages icc exif xmp cicp"),
    "pillow-heif",
    longest_side=65_472,
)
GIF = StillFormat(
    "GIF", (".gif",), rb"GIF8[79]a", holds=_holding("alpha animation"), longest_side=65_535
)
BMP = StillFormat("BMP", (".bmp",), rb"BM.{12}[\x0c-\x7c]\0\0\0", holds=_holding("alpha dpi"))
PNM = StillFormat("PNM", (".pnm", ".pgm", ".ppm"), rb"P[1-6][\s#]", tuple(range(8, 17)))
FORMATS = (PNG, JPEG, TIFF, WEBP, AVIF, HEIC, GIF, BMP, PNM)

BY_SUFFIX = {suffix: each for each in FORMATS for suffix in each.suffixes}
_PLAYED_BY_FFMPEG = {GIF: b"", PNG: b"acTL", AVIF: b"avis"}  # and the sign of an animation
_HEAD = 1 << 16


def format_of(path: Path) -> StillFormat | None:
    head = _head_of(path)
    return next((each for each in FORMATS if re.match(each.signature, head, re.DOTALL)), None)


def is_still_job(input: Path, output: Path) -> bool:
    """An animation that is bound for a video file counts as video."""
    kind = format_of(input)
    if kind is None and {input.suffix.lower(), output.suffix.lower()} <= BY_SUFFIX.keys():
        raise failure("read", input, "it is named like a still, but is none in a supported format")
    if kind is None or output.suffix.lower() in BY_SUFFIX:
        return kind is not None
    return kind not in _PLAYED_BY_FFMPEG or _PLAYED_BY_FFMPEG[kind] not in _head_of(input)


def format_for(output: Path) -> StillFormat:
    if output.suffix.lower() not in BY_SUFFIX:
        raise ArgumentError(f"for this input, {quoted(output)} must end in {usual(FORMATS)}")
    return BY_SUFFIX[output.suffix.lower()]


def usual(formats: Iterable[StillFormat]) -> str:
    return listed([each.suffixes[0] for each in formats])


def _head_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_HEAD)
    except OSError as error:
        raise failure("read", path, error) from error

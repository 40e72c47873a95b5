"""Reads stills of any format, and turns their libraries' errors into ours."""

import logging
import struct
import warnings
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image

from acutance._errors import AcutanceError
from acutance.media.inputs import Input
from acutance.media.metadata import MetadataItem
from acutance.media.paths import failure
from acutance.media.shared_setting import SharedSetting
from acutance.media.still_formats import StillFormat
from acutance.media.stills.codecs import codec_of
from acutance.media.stills.picture import Picture, Still

# Decoders raise all of these for a damaged file, and encoders for a picture that they cannot take.
_CODEC_ERRORS = (
    *(OSError, SyntaxError, ValueError, EOFError, RuntimeError, LookupError, TypeError),
    *(ArithmeticError, struct.error, zlib.error),
)

# Or their remarks on odd files would be printed.
for _library in ("tifffile", "imagecodecs"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


def read_still(file: Input | Path) -> tuple[StillFormat, Still]:
    input = (file if isinstance(file, Input) else Input(file)).checked()
    [path], format = input.files, input.format if input.is_still else None
    if format is None:
        raise failure("read", path, "it is no still in a supported format")
    reader = codec_of(format)
    with blaming("read", path):
        still = reader.read(path)
    return format, replace(still, pictures=_decoded(still.pictures, path))


def first_picture(path: Path) -> tuple[Picture, int]:
    """And how many there are."""
    still = read_still(path)[1].with_only("picture")
    for picture in islice(still.pictures, 1):
        return picture, still.count
    raise failure("read", path, "it holds no picture")


def frame_in(path: Path) -> Picture:
    """Of a sequence."""
    picture, count = first_picture(path)
    if count > 1:
        reason = f"it has {count} pictures, and a frame is one; name the folder to make a batch"
        raise failure("read", path, reason)
    return picture


def inventory_of(path: Path, format: StillFormat) -> set[MetadataItem]:
    """As far as they can be read: damaged tags are no reason to refuse a picture."""
    found: set[MetadataItem] = set()
    try:
        with _quiet_codecs:
            found.update(codec_of(format).inventory(path))
    except _CODEC_ERRORS:
        found.add(MetadataItem("metadata that could not be read"))
    return found


def _decoded(pictures: Iterable[Picture], path: Path) -> Iterator[Picture]:
    remaining = iter(pictures)
    while True:
        with blaming("read", path):
            picture = next(remaining, None)
        if picture is None:
            return
        yield picture


@SharedSetting
@contextmanager
def _quiet_codecs() -> Iterator[None]:
    """They warn about metadata that they cannot parse, which is no reason to fail or to print."""
    with warnings.catch_warnings():
        libraries = r"(PIL|tifffile|imagecodecs|pillow_heif|astropy)\b"
        warnings.filterwarnings("ignore", module=libraries)
        yield


@contextmanager
def blaming(action: str, path: Path) -> Iterator[None]:
    try:
        with _quiet_codecs, np.errstate(all="ignore"):
            yield
    except AcutanceError:
        raise
    except Image.DecompressionBombError as error:  # its limit is the whole process's
        limit = f"Pillow stops at {2 * (Image.MAX_IMAGE_PIXELS or 0):,} pixels in this format"
        raise failure(action, path, limit) from error
    except _CODEC_ERRORS as error:
        raise failure(action, path, error) from error

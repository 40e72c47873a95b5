"""Sharpens a still or an animation."""

import logging
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image

from acutance._errors import AcutanceError, ArgumentError
from acutance.files._job import Job, Summary
from acutance.files._paths import failure, whole_or_nothing
from acutance.files._shared_setting import SharedSetting
from acutance.files.stills._filtering import worked_on
from acutance.files.stills._fitting import Fitting
from acutance.files.stills._formats import JPEG, TIFF, format_for, format_of
from acutance.files.stills._picture import Picture, Still

# Decoders raise all of these for a damaged file, and encoders for a picture that they cannot take.
_CODEC_ERRORS = (
    *(OSError, SyntaxError, ValueError, EOFError, RuntimeError, LookupError, TypeError),
    *(ArithmeticError, struct.error, zlib.error),
)
_FOR_VIDEO = ("codec", "crf", "preset", "start", "duration")

# Or their remarks on odd files would be printed.
for _library in ("tifffile", "imagecodecs"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


class _CallersError(BaseException):
    """Carries an error from the caller's own function through an encoder, unmistaken."""


def sharpen_still(job: Job, input: Path, output: Path) -> Summary:
    lossless = job.encoding.lossless
    for option in _FOR_VIDEO:
        if getattr(job.encoding, option) is not None:
            raise ArgumentError(f"{option} is for video, and this is a still or an animation")
    source, target = format_of(input), format_for(output)
    assert source is not None
    if lossless and target is JPEG:
        raise ArgumentError("JPEG cannot be lossless: write .png, .tif or .webp")
    reader, writer = source.codec(), target.codec()

    with _blaming("read", input):
        still = reader.read(input)
    if still.poster and target is not source:
        frames = islice(still.pictures, 1, None)
        still = replace(still, pictures=frames, count=still.count - 1, poster=False)
    fitting = Fitting(target, output, lossless=lossless)
    fitting.check(still)

    def results() -> Iterator[Picture]:
        for done, picture in enumerate(_decoded(still, input), 1):
            fitting.check_sides(picture)
            try:
                result = worked_on(picture, job)
                job.progress(done, still.count)
            except Exception as error:
                raise _CallersError(error) from None
            yield result if source is target is TIFF else fitting(result)

    try:
        with whole_or_nothing(output, overwrite=job.overwrite) as draft, _blaming("write", output):
            writer.write(draft, replace(still, pictures=results()), lossless=lossless)
    except _CallersError as carrier:
        raise carrier.args[0] from None
    lost = [*fitting.lost, *(still.extras if source is not target else [])]
    notes = [*(f"the output does not keep the input's {what}" for what in lost), *still.notes]
    return Summary(still.count, tuple(dict.fromkeys(notes)))


def first_picture(input: Path) -> tuple[Picture, int]:
    """And how many there are."""
    source = format_of(input)
    assert source is not None
    reader = source.codec()
    with _blaming("read", input):
        still = reader.read(input)
    for picture in _decoded(still, input):
        return picture, still.count
    raise failure("read", input, "it holds no picture")


def _decoded(still: Still, input: Path) -> Iterator[Picture]:
    pictures = iter(still.pictures)
    while True:
        with _blaming("read", input):
            picture = next(pictures, None)
        if picture is None:
            return
        yield picture


@SharedSetting
@contextmanager
def _quiet_codecs() -> Iterator[None]:
    """They warn about metadata that they cannot parse, which is no reason to fail or to print."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=r"(PIL|tifffile|imagecodecs|pillow_heif)\b")
        yield


@contextmanager
def _blaming(action: str, path: Path) -> Iterator[None]:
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

"""Sharpens a still picture, through Pillow."""

import warnings

import numpy as np
from PIL import Image, UnidentifiedImageError

from acutance._errors import ArgumentError, FileError
from acutance._pixels import Pixels
from acutance.files._alpha import sharpen_visible
from acutance.files._job import Encoding, Job, Summary
from acutance.files._paths import failure, whole_or_nothing
from acutance.files._still_formats import FORMATS, READABLE, format_for, save
from acutance.filters._sharpener import Sharpener

_AS_THEY_ARE = ("L", "LA", "RGB", "RGBA", "CMYK", "I;16", "F")
# Pillow's decoders raise all of these for a damaged file.
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, RuntimeError, Image.DecompressionBombError)


def is_for(job: Job) -> bool:
    """Whether the input's content is a still. An animation bound for a video file is not."""
    try:
        with _open(job) as picture:
            return job.output.suffix.lower() in FORMATS or _frames_of(picture) == 1
    except UnidentifiedImageError:
        return False
    except _DAMAGE as error:
        raise failure("read", job.input, error) from error


def sharpen_still(job: Job) -> Summary:
    if job.encoding != Encoding(lossless=job.encoding.lossless):
        raise ArgumentError("codec, crf and preset are for video, and the input is a still")
    kind = format_for(job.output, lossless=job.encoding.lossless)
    try:
        with _open(job) as original:
            _refuse_what_would_be_lost(job, original)
            mode, pixels = _decode(original)
    except _DAMAGE as error:
        raise failure("read", job.input, error) from error

    _sharpen(mode, pixels, Sharpener(job.filter))
    result = Image.frombytes(mode, pixels.shape[1::-1], pixels.tobytes())
    with whole_or_nothing(job.output, overwrite=job.overwrite) as draft:
        notes = save(result, original, kind, draft, job)
        job.progress(1, 1)
    return Summary(1, tuple(notes))


def _open(job: Job) -> Image.Image:
    with warnings.catch_warnings():
        # Pillow warns at 89 megapixels, which real cameras exceed. It still refuses twice that.
        warnings.simplefilter("ignore", Image.DecompressionBombWarning)
        return Image.open(job.input, formats=READABLE)


def _frames_of(picture: Image.Image) -> int:
    # The further pictures in a phone's JPEG are previews and gain maps.
    return 1 if picture.format == "MPO" else getattr(picture, "n_frames", 1)


def _refuse_what_would_be_lost(job: Job, picture: Image.Image) -> None:
    def unsupported(reason: str) -> FileError:
        return failure("sharpen", job.input, reason)

    if (frames := _frames_of(picture)) > 1:
        raise unsupported(f"it has {frames} frames or pages, and only single stills are supported")
    if picture.mode in ("LAB", "YCbCr", "HSV") or (picture.mode == "I" and picture.format != "PPM"):
        raise unsupported(f"its kind of samples ({picture.mode}) is not supported")
    if picture.mode[0] not in "IF" and _is_deep(picture):
        raise unsupported("it has colour or alpha of more than 8 bits, which is not supported")


def _is_deep(picture: Image.Image) -> bool:
    """Pillow opens deep colour as 8 bits without a word; only its decoder's arguments tell."""
    if picture.format == "TIFF":
        return bool(np.max(picture.getexif().get(258, 1)) > 8)  # BitsPerSample
    if picture.format == "PPM":
        arguments = picture.tile[0].args  # type: ignore[attr-defined]
        return isinstance(arguments, tuple) and len(arguments) == 2 and arguments[1] > 255
    if picture.format == "PNG":
        return ";16" in picture.tile[0].args  # type: ignore[attr-defined]
    return False


def _decode(picture: Image.Image) -> tuple[str, Pixels]:
    picture.load()
    if picture.mode.startswith("I"):
        return "I;16", np.asarray(picture).astype("<u2")
    if picture.has_transparency_data:
        mode = "LA" if picture.mode in ("1", "L", "LA") else "RGBA"
    elif picture.mode in _AS_THEY_ARE:
        mode = picture.mode
    else:
        mode = "L" if picture.mode == "1" else "RGB"
    return mode, np.array(picture.convert(mode))


def _sharpen(mode: str, pixels: Pixels, sharpener: Sharpener) -> None:
    if mode in ("LA", "RGBA"):
        sharpen_visible(pixels[..., :-1], pixels[..., -1], sharpener)
    elif mode == "CMYK":
        for ink in np.moveaxis(pixels, 2, 0):
            sharpener(ink, out=ink)
    else:
        sharpener(pixels, out=pixels)

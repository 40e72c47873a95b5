"""Tells what a file is by its content, and so whether a job is for stills or for video."""

import re
from pathlib import Path

from acutance.files._paths import failure
from acutance.files._sequences import Numbered
from acutance.files.stills._formats import (
    AVIF,
    BY_SUFFIX,
    GIF,
    JPEG,
    PNG,
    StillFormat,
    format_of,
    head_of,
)
from acutance.files.stills._jpeg_segments import has_further_frames

# With the sign of an animation.
_PLAYED_BY_FFMPEG: dict[StillFormat | None, bytes] = {GIF: b"", PNG: b"acTL", AVIF: b"avis"}
_MOTION_JPEG = (".mjpeg", ".mjpg")
_AS_OME = "convert it to OME-TIFF first, as with Bio-Formats' bfconvert"
# What people take for pictures, and what to do about each.
_FOREIGN = {
    rb".{128}DICM": "a DICOM file; export its pictures as 16-bit TIFF or PNG first, as with "
    "DCMTK's dcmj2pnm",
    rb"\s*%PDF-": "a PDF document; take its pictures out first, as with Poppler's pdfimages -all",
    rb"%!PS|\xc5\xd0\xd3\xc6": "a PostScript document; export it as PNG first",
    rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*){0,4}<svg": "an SVG drawing; export it as PNG first",
    rb"8BPS|gimp xcf": "an editor's own document; export it as TIFF or PNG first",
    rb"FUJIFILMCCD-RAW|IIR[OS]|IIU\0|....ftypcrx ": "a camera's raw file; develop it first",
    rb"ZISRAWFILE|\xda\xce\xbe\x0a|p\0\0\0....\*": f"a microscope maker's own file; {_AS_OME}",
    rb"SDPX|XPDS": "a DPX picture; convert it to 16-bit TIFF first, as with FFmpeg",
    rb"\x89HDF\r\n": "an HDF5 file; export its pictures as TIFF first",
    rb"PK\x03\x04|\x1f\x8b\x08": "a compressed archive; unpack it first",
}


def is_still(path: Path) -> bool:
    """Or an animation. Anything else is left to FFmpeg."""
    kind = format_of(path)
    if kind is None:
        head = head_of(path)
        for signature, what in _FOREIGN.items():
            if re.match(signature, head, re.DOTALL):
                raise failure("read", path, f"it is {what}")
    return kind is not None and (path.suffix.lower() in BY_SUFFIX or not is_motion_jpeg(path))


def is_motion_jpeg(path: Path) -> bool:
    """JPEGs end to end, as cameras stream them."""
    is_named = path.suffix.lower() in _MOTION_JPEG
    return format_of(path) is JPEG and (is_named or has_further_frames(path))


def is_still_job(input: Path, output: Path) -> bool:
    """An animation or a sequence that is bound for a video file counts as video."""
    to_still = output.suffix.lower() in BY_SUFFIX
    if Numbered.at(input):
        return to_still
    if not is_still(input):
        if to_still and input.suffix.lower() in BY_SUFFIX:
            reason = "it is named like a still, but is none in a supported format"
            raise failure("read", input, reason)
        return False
    if to_still:
        return True
    if is_motion_jpeg(input):
        return False
    sign = _PLAYED_BY_FFMPEG.get(format_of(input))
    return sign is None or sign not in head_of(input)


def is_sequence_output(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in BY_SUFFIX and Numbered.at(path) is not None

"""What an input is, by its content: a still, a sequence, a video or a pipe."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from acutance.media.parsers.jpeg import has_further_frames
from acutance.media.paths import check_input, failure
from acutance.media.sequences import ImageSequence
from acutance.media.still_formats import (
    AVIF,
    BY_SUFFIX,
    GIF,
    JPEG,
    PNG,
    StillFormat,
    format_of,
    head_of,
)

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


@dataclass(frozen=True)
class Input:
    """Each thing is found out once, when it is first asked. With no path it is standard input."""

    path: Path | None

    @property
    def name(self) -> Path | str:
        return self.path or "standard input"

    @cached_property
    def sequence(self) -> ImageSequence | None:
        return ImageSequence.at(self.path)

    @cached_property
    def files(self) -> list[Path]:
        if self.sequence:
            return list(self.sequence.frames().values())
        return [self.path] if self.path else []

    def checked(self) -> "Input":
        """That all its files can be read."""
        for file in self.files:
            check_input(file)
        return self

    @cached_property
    def head(self) -> bytes:
        """The first bytes of its first file, as `format` is that file's."""
        return head_of(self.files[0]) if self.files else b""

    @cached_property
    def format(self) -> StillFormat | None:
        return format_of(self.files[0], self.head) if self.files else None

    @cached_property
    def is_motion_jpeg(self) -> bool:
        """JPEGs end to end, as cameras stream them."""
        return self.format is JPEG and (
            self.files[0].suffix.lower() in _MOTION_JPEG or has_further_frames(self.files[0])
        )

    @property
    def is_still(self) -> bool:
        """Or an animation, or a sequence. Anything else is left to FFmpeg."""
        if self.sequence:
            return True
        if self.format is not None:
            return is_named_as_still(self.path) or not self.is_motion_jpeg
        for signature, what in _FOREIGN.items():
            if re.match(signature, self.head, re.DOTALL):
                raise failure("read", self.name, f"it is {what}")
        return False

    @property
    def can_be_played(self) -> bool:
        """Of a still: that it is an animation which FFmpeg reads."""
        sign = _PLAYED_BY_FFMPEG.get(self.format)
        return self.is_motion_jpeg or (sign is not None and sign in self.head)

    def stays_still_in(self, output: Path | None) -> bool:
        """An animation or a sequence that is bound for a video file counts as video."""
        to_still = is_named_as_still(output)
        if self.sequence or output is None:
            return to_still
        if not self.is_still:
            if to_still and is_named_as_still(self.path):
                reason = "it is named like a still, but is none in a supported format"
                raise failure("read", self.name, reason)
            return False
        return to_still or not self.can_be_played


def is_named_as_still(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in BY_SUFFIX


def is_sequence_output(path: Path | None) -> bool:
    return is_named_as_still(path) and ImageSequence.at(path) is not None

"""YUV4MPEG2: its header, and the pipes that carry it."""

import io
import os
import re
import sys
from contextlib import suppress
from fractions import Fraction

from av.video.format import VideoFormat

from acutance._errors import ArgumentError

SIGNATURE = b"YUV4MPEG2 "
FIELD_ORDERS = {"p": 1, "t": 2, "b": 3}  # FFmpeg's AVFieldOrder
RANGES = {"LIMITED": 1, "FULL": 2}
CHROMA_LOCATIONS = {"420jpeg": "center", "420mpeg2": "left", "420paldv": "topleft"}

_DEEP = (9, 10, 12, 14, 16)
PIXEL_FORMATS = {
    **dict.fromkeys(CHROMA_LOCATIONS, "yuv420p"),
    **{layout: f"yuv{layout}p" for layout in ("420", "411", "422", "444")},
    **{f"{n}p{bits}": f"yuv{n}p{bits}le" for n in (420, 422, 444) for bits in _DEEP},
    **{f"mono{bits}": f"gray{bits}le" for bits in (9, 10, 12, 16)},
    "mono": "gray",
    "444alpha": "yuva444p",
}


_PIPE_BYTES = 1 << 20


class FrameTags(bytes):
    """What follows a frame's marker. It rides along with the frame."""


def ratio(text: str | None) -> Fraction | None:
    """None for 0:0, which is the format's "unknown"."""
    terms = re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", text or "")
    return (
        Fraction(int(terms[1]), int(terms[2])) if terms and int(terms[1]) * int(terms[2]) else None
    )


def frame_bytes(picture: VideoFormat) -> int:
    return sum(each.width * each.height * -(-each.bits // 8) for each in picture.components)


def pipe(descriptor: int) -> io.FileIO:
    """Standard input or output.

    Unbuffered: the lock of a buffered file, held by a stuck thread, aborts Python's exit.
    """
    reads = descriptor == 0
    if os.isatty(descriptor):
        raise ArgumentError(f"- is video on standard {'input' if reads else 'output'}: use a pipe")
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # the usual 64 KB cost a hundred context switches a frame
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return io.FileIO(descriptor, "r" if reads else "w", closefd=False)

"""Tells which kind of source an argument names."""

import ctypes
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from numbers import Integral
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from acutance._arguments import described, whole_number
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.live._address import Address
from acutance.live.sources import _without_pyav
from acutance.live.sources._base import Request, Source
from acutance.live.sources._camera import Camera
from acutance.live.sources._iterable import Arrays
from acutance.live.sources._picamera import Picamera
from acutance.live.sources._video_capture import BorrowedCapture
from acutance.media.paths import as_path, is_url


@runtime_checkable
class OpenCapture(Protocol):
    """A `cv2.VideoCapture`, named without importing OpenCV."""

    def isOpened(self) -> bool: ...  # noqa: N802
    def read(self) -> Any: ...


SourceLike = int | str | os.PathLike[str] | OpenCapture | Iterable[Pixels]

_INDEX = "[0-9]{1,4}"
_MAX_CAMERA_INDEX = 9999
_OLDEST_PYAV = 18


def choose_source(source: object, request: Request) -> Source:
    chosen = _of_its_kind(source, request)
    if request.controls and not chosen.has_controls:
        raise ArgumentError(f"only a local camera has controls, and {chosen.name} is not one")
    return chosen


def _of_its_kind(source: object, request: Request) -> Source:
    if isinstance(source, str):
        if source == "demo":
            from acutance.live.sources._demo import Demo

            return Demo(request)
        if source == "picamera":
            return Picamera(request)
        if source == "-":
            with needs("av", "reading standard input"):
                from acutance.live.sources._file import File

            return File(None, request)
        if is_url(source):
            return _url(Address(source), request)
        if re.fullmatch(_INDEX, source):
            source = int(source)
    if isinstance(source, Integral):
        return Camera(whole_number("a camera's index", source, 0, _MAX_CAMERA_INDEX), request)
    if isinstance(source, str | bytes | os.PathLike):
        path = as_path("the source", source)
        return Camera(path, request) if _is_device(path) else _file(path, request)
    if isinstance(source, OpenCapture):
        return BorrowedCapture(source, request)
    if isinstance(source, np.ndarray) and (source.ndim < 3 or source.shape[2:] in ((3,), (4,))):
        raise ArgumentTypeError("the source is one picture: use acutance.sharpen, or pass a list")
    if isinstance(source, Iterable):
        return Arrays(source, request)
    raise ArgumentTypeError(
        "the source must be a camera's index, a path, a URL, a cv2.VideoCapture, 'picamera', "
        f"'demo' or an iterable of arrays, not {described(source)}"
    )


def _url(address: Address, request: Request) -> Source:
    if not _has_pyav():
        return _without_pyav.Url(address, request)
    from acutance.live.sources._url import Url

    return Url(address, request)


def _file(path: Path, request: Request) -> Source:
    if not _has_pyav():
        return _without_pyav.File(path, request)
    from acutance.live.sources._file import File

    return File(path, request)


def _has_pyav() -> bool:
    """Raspberry Pi OS brings an old one along with Picamera2."""
    if sys.platform == "linux" and "av" not in sys.modules and os.environ.get("DISPLAY"):
        # PyAV's own copy of libxcb would take its place, and hang the caller's `cv2.imshow`.
        with suppress(OSError):
            ctypes.CDLL("libxcb.so.1", ctypes.RTLD_GLOBAL)
    try:
        import av
    except ImportError:
        return False
    return int(av.__version__.partition(".")[0]) >= _OLDEST_PYAV


def _is_device(path: Path) -> bool:
    try:
        return str(path).startswith(("/dev/video", "/dev/v4l/")) or path.is_char_device()
    except OSError:  # File explains it
        return False


def file_named_by(source: object) -> Path | None:
    """None for any other kind of source."""
    if not isinstance(source, str | bytes | os.PathLike):
        return None
    if isinstance(source, str) and (
        source in ("demo", "picamera", "-") or is_url(source) or re.fullmatch(_INDEX, source)
    ):
        return None
    path = as_path("the source", source)
    return None if _is_device(path) else path

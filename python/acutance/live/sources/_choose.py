"""Tells which kind of source an argument names."""

import os
import re
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from acutance._arguments import described, whole_number
from acutance._errors import ArgumentTypeError
from acutance._pixels import Pixels
from acutance.files import as_path, is_url
from acutance.live.sources._base import Request, Source
from acutance.live.sources._camera import Camera
from acutance.live.sources._file import File
from acutance.live.sources._iterable import Arrays
from acutance.live.sources._picamera import Picamera
from acutance.live.sources._video_capture import BorrowedCapture


@runtime_checkable
class OpenCapture(Protocol):
    """A `cv2.VideoCapture`, named without importing OpenCV."""

    def isOpened(self) -> bool: ...  # noqa: N802
    def read(self) -> Any: ...


SourceLike = int | str | os.PathLike[str] | OpenCapture | Iterable[Pixels]

_MAX_CAMERA_INDEX = 9999


def choose_source(source: object, request: Request) -> Source:
    if isinstance(source, str):
        if source == "demo":
            from acutance.live.sources._demo import Demo

            return Demo(request)
        if source == "picamera":
            return Picamera(request)
        if is_url(source):
            from acutance.live.sources._url import Url

            return Url(source, request)
        if re.fullmatch("[0-9]{1,4}", source):
            source = int(source)
    if isinstance(source, Integral):
        return Camera(whole_number("a camera's index", source, 0, _MAX_CAMERA_INDEX), request)
    if isinstance(source, str | bytes | os.PathLike):
        path = as_path("the source", source)
        is_device = str(path).startswith(("/dev/video", "/dev/v4l/")) or _is_character_device(path)
        return Camera(path, request) if is_device else File(path, request)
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


def _is_character_device(path: Path) -> bool:
    try:
        return path.is_char_device()
    except OSError:  # File explains it
        return False


def file_named_by(source: str) -> Path | None:
    """None for any other kind of source."""
    return Path(source) if isinstance(choose_source(source, Request()), File) else None

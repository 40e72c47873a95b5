"""Loads OpenCV on first use: the demo and iterables of arrays run without it."""

import atexit
import functools
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from acutance._imports import needs

_ERRORS_ONLY = 2
_blocked_threads: set[int] = set()


@functools.cache
def opencv() -> Any:
    # FFmpeg's messages quote URLs, passwords and all.
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    # Otherwise one camera that is slow to open locks out all the others.
    os.environ.setdefault("OPENCV_FFMPEG_IS_THREAD_SAFE", "1")
    # With them, Media Foundation takes up to a minute to open some cameras on Windows.
    os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")
    with needs("opencv-python", "live video"):
        import cv2
    if "OPENCV_LOG_LEVEL" not in os.environ:  # its warnings repeat ours, at each reconnection
        logging: Any = getattr(cv2.utils, "logging", cv2)  # it moved in 4.13
        logging.setLogLevel(_ERRORS_ONLY)
    return cv2


def opencv_release() -> tuple[int, int]:
    major, minor = opencv().__version__.split(".")[:2]
    return int(major), int(minor)


@contextmanager
def blocking_call() -> Iterator[None]:
    """Marks a call into OpenCV that may outlast the program."""
    _blocked_threads.add(thread := threading.get_ident())
    try:
        yield
    finally:
        _blocked_threads.discard(thread)


@atexit.register
def _leave_quietly() -> None:
    """Python ends a thread that returns while it shuts down. OpenCV catches that, and glibc prints
    "FATAL: exception not rethrown". The core keeps this from being fatal, so only hide the words.
    """
    if _blocked_threads and sys.platform == "linux":
        with suppress(OSError):
            if sys.stderr is sys.__stderr__:
                sys.stderr = os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace")
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)

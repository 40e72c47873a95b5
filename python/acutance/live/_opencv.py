"""Loads OpenCV on first use: the demo and iterables of arrays run without it."""

import functools
import os
from typing import Any

from acutance._imports import needs

_ERRORS_ONLY = 2


@functools.cache
def opencv() -> Any:
    # FFmpeg's messages quote URLs, passwords and all.
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    # Otherwise one camera that is slow to open locks out all the others.
    os.environ.setdefault("OPENCV_FFMPEG_IS_THREAD_SAFE", "1")
    with needs("opencv-python", "live video"):
        import cv2
    if "OPENCV_LOG_LEVEL" not in os.environ:  # its warnings repeat ours, at each reconnection
        logging: Any = getattr(cv2.utils, "logging", cv2)  # it moved in 4.13
        logging.setLogLevel(_ERRORS_ONLY)
    return cv2


def opencv_release() -> tuple[int, int]:
    major, minor = opencv().__version__.split(".")[:2]
    return int(major), int(minor)

"""Loads OpenCV on first use: the demo and iterables of arrays run without it."""

import functools
import os
from typing import Any

from acutance._packages import needs


@functools.cache
def opencv() -> Any:
    # FFmpeg's messages quote URLs, passwords and all.
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    # Otherwise one camera that is slow to open locks out all the others.
    os.environ.setdefault("OPENCV_FFMPEG_IS_THREAD_SAFE", "1")
    # Its warnings repeat ours, at each attempt to reconnect. This counts only before its import.
    os.environ.setdefault("OPENCV_LOG_LEVEL", "ERROR")
    with needs("opencv-python", "live video"):
        import cv2
    return cv2

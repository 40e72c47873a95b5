"""A local camera as a source."""

import errno
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from acutance._errors import SourceError
from acutance.live.sources import _v4l2
from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._capture import Capture
from acutance.live.sources._panel import Panel, apply
from acutance.live.sources._raw import DEEP_GREY, RAW_FORMATS, weave
from acutance.live.sources._v4l2_panel import V4l2Panel
from acutance.live.sources._video_capture import opened
from acutance.media.paths import quoted

_OPENCV_SIZE = (640, 480)  # what it asks for when it is told nothing
_SMOOTH_RATE = 30
_OPENING_ON_WINDOWS = 90.0  # seconds; Media Foundation starts anew for each setting
# On macOS the first attempt only asks for permission, and fails.
PERMISSION_HINT = "If the system's privacy settings ask, allow the camera and run this again."
_PICAMERA_HINT = "A Raspberry Pi camera module needs the source 'picamera'."


class Camera(Source):
    reopens = True
    has_controls = True

    def __init__(self, device: int | Path, request: Request) -> None:
        super().__init__(f"camera {device if isinstance(device, int) else quoted(device)}", request)
        self._target = device if isinstance(device, int) else str(device)
        self._path = Path(f"/dev/video{device}") if isinstance(device, int) else device
        if sys.platform == "win32":
            self.opening_timeout = max(self.opening_timeout, _OPENING_ON_WINDOWS)

    def prepare(self) -> None:
        """macOS asks the user for permission only if a camera is opened on the main thread."""
        if sys.platform == "darwin" and threading.current_thread() is threading.main_thread():
            with opened(self.name, self._why_closed, self._target, "ANY"):
                pass

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        on_linux = sys.platform == "linux"
        device = self._inspect() if on_linux else None
        with opened(
            self.name, self._why_closed, self._target, "V4L2" if on_linux else "ANY"
        ) as cam:
            chosen = self.request.format or (best_format(device, self.request) if device else None)
            cam.ask_for(replace(self.request, format=chosen))
            if cam.fourcc == DEEP_GREY or (on_linux and cam.fourcc in RAW_FORMATS):
                cam.set("CONVERT_RGB", 0)
            if self.request.controls:
                self._set_controls(V4l2Panel(self._path) if on_linux else cam.panel)
            connection = cam.as_live(self._why_lost)
            if on_linux and (current := _v4l2.current_format(self._path)):
                if cam.fourcc in (*RAW_FORMATS, DEEP_GREY):
                    self._check_rows(int(cam.get("FRAME_WIDTH")), cam.fourcc, current.row_bytes)
                connection = connection._replace(captures=_as_stated(connection.captures, current))
            yield connection

    def silent_for(self, seconds: float) -> SourceError:
        error = super().silent_for(seconds)
        return SourceError(f"{error}. {_hint()}") if seconds > self.timeout else error

    def _set_controls(self, panel: Panel) -> None:
        try:
            self.controls = apply(panel, self.request.controls, self.name)
        except OSError as error:
            raise SourceError(
                f"cannot set the controls of {self.name}: {error.strerror}"
            ) from error

    def _inspect(self) -> _v4l2.Device | None:
        """Keeps OpenCV from nodes that are no camera: it takes half a minute to give up on one."""
        try:
            device = _v4l2.describe(self._path)
        except FileNotFoundError:
            return None
        except OSError as error:
            reasons = {
                errno.EACCES: "permission denied; add this user to the group 'video'",
                errno.ENOTTY: "it is not a video device",
            }
            reason = reasons.get(error.errno or 0, error.strerror)
            raise SourceError(f"cannot open {self.name}: {reason}") from error
        if not device.is_camera:
            raise SourceError(
                f"{self._path} is a metadata, output or codec node, not a camera. {_real_cameras()}"
            )
        return device

    def _check_rows(self, width: int, fourcc: str, row_bytes: int) -> None:
        """OpenCV takes no notice of padding, and would give a sheared picture."""
        unpadded = width * (1 if RAW_FORMATS.get(fourcc) in ("nv12", "i420") else 2)
        if row_bytes > unpadded:
            raise SourceError(
                f"{self.name} pads rows of {width} pixels, which OpenCV misreads; "
                "ask for a width that is a multiple of 64"
            )

    def _why_closed(self) -> str:
        if sys.platform != "linux":
            return f"{self.name} did not open: it is missing or in use. {PERMISSION_HINT}"
        if not self._path.exists():
            return f"there is no {self.name}. {_real_cameras()}"
        return f"{self.name} did not open; another program may be using it. {_PICAMERA_HINT}"

    def _why_lost(self, frames: int) -> str:
        if frames:
            return f"{self.name} stopped giving frames"
        return f"{self.name} opened but gave no frame; it may be in use. {_hint()}"


def _as_stated(captures: Iterator[Any], current: _v4l2.Current) -> Iterator[Capture]:
    """With the driver's word on colours and fields."""
    for capture in captures:
        capture.signal = current.signal
        if current.field in _v4l2.SEQUENTIAL_FIELDS:
            weave(capture, second_is_top=current.signal.first_field == "bottom")
        yield capture


def best_format(device: _v4l2.Device, request: Request) -> str | None:
    """A format that can be sharpened as it is, unless only MJPG reaches the size and the rate."""
    usable = [name for name in (*RAW_FORMATS, "MJPG") if name in device.formats]
    if not usable and DEEP_GREY in device.formats:
        return DEEP_GREY
    size = request.size or _OPENCV_SIZE

    def merit(name: str) -> float:
        fitting = [each for each in device.offers if each.format == name and each.covers(*size)]
        if not fitting:
            return -1
        fastest = max((rate for each in fitting for rate in each.rates), default=_SMOOTH_RATE)
        return round(min(fastest, request.fps or _SMOOTH_RATE))

    return max(usable, key=merit, default=None)


def _hint() -> str:
    return _PICAMERA_HINT if sys.platform == "linux" else PERMISSION_HINT


def _real_cameras() -> str:
    found = [f"{device.path.name[5:]} ({device.name})" for device in _v4l2.cameras()]
    return (
        f"The cameras here are: {', '.join(found)}" if found else "No camera was found; try 'demo'"
    )

"""Reads a `cv2.VideoCapture`, whoever opened it."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from acutance._errors import SourceError
from acutance._pixels import Pixels
from acutance.live._opencv import blocking_call, opencv, opencv_release
from acutance.live.sources._base import Connection, Request, Source, known_rate
from acutance.live.sources._capture import Capture, Stretch
from acutance.live.sources._opencv_panel import OpencvPanel
from acutance.live.sources._panel import apply
from acutance.live.sources._raw import interpret

_log = logging.getLogger("acutance")

# OpenCV answers a damaged packet as it does the end, but then reads on. At the end these are free.
_ATTEMPTS_PAST_DAMAGE = 250
_LIVE_ATTEMPTS = 5
# A failure that takes this long is a deadline, and not damage.
_SLOW_FAILURE = 1.0
_MAX_DAMAGED_IN_A_ROW = 100
_FALLBACK_RATE = 25
_SPOIL_INTERLACED = ((4, 13), (4, 14), (5, 0))


class VideoCapture:
    def __init__(self, handle: Any, name: str) -> None:
        self._cv2 = opencv()
        self._handle = handle
        self._name = name
        self.panel = OpencvPanel(handle)
        self._damaged = False
        self._upside_down = False

    def get(self, name: str) -> float:
        return float(self._handle.get(getattr(self._cv2, f"CAP_PROP_{name}")))

    def set(self, name: str, value: float) -> None:
        self._handle.set(getattr(self._cv2, f"CAP_PROP_{name}"), value)

    @property
    def fourcc(self) -> str:
        code = (int(self.get("FOURCC")) & 0xFFFFFFFF).to_bytes(4, "little").decode("latin-1")
        return code.strip() if code.isascii() and code.isprintable() else "BGR"

    @property
    def fps(self) -> float | None:
        return known_rate(self.get("FPS"))

    @property
    def has_length(self) -> bool:
        return self.get("FRAME_COUNT") > 0

    def turn_upright(self) -> None:
        self.set("ORIENTATION_AUTO", 1)
        # That release turns the wrong way.
        self._upside_down = opencv_release() == (4, 6) and self.get("ORIENTATION_META") % 180 == 90

    def ask_for(self, request: Request) -> None:
        if request.format:
            self.set("FOURCC", int.from_bytes(request.format.ljust(4).encode(), "little"))
        if request.size:
            self.set("FRAME_WIDTH", request.size[0])
            self.set("FRAME_HEIGHT", request.size[1])
        if request.fps:
            self.set("FPS", request.fps)

    def as_live(self, lost: Callable[[int], str]) -> Connection:
        """`lost` words the failure, given how many frames came before it."""
        return Connection(self._until_lost(lost), True, self.fps, self.fourcc)

    def as_recording(self, check_end: Callable[[int, float], None]) -> Connection:
        """`check_end` gets the frames read and the last one's time, and raises if that is early."""
        return Connection(self._until_end(check_end), False, self.fps, self.fourcc)

    def _until_lost(self, lost: Callable[[int], str]) -> Iterator[Capture]:
        description = self._description()
        frames = damaged = 0
        while (frame := self._read(_LIVE_ATTEMPTS)) is not None:
            if (capture := interpret(frame, *description)) is not None:
                frames, damaged = frames + 1, 0
                yield capture
            elif (damaged := damaged + 1) > _MAX_DAMAGED_IN_A_ROW:
                raise SourceError(f"{self._name} sends only damaged frames")
        raise SourceError(lost(frames))

    def _until_end(self, check_end: Callable[[int, float], None]) -> Iterator[Capture]:
        description = self._description()
        period = 1 / (self.fps or _FALLBACK_RATE)
        frames, timestamp, position = 0, 0.0, 0.0
        while (frame := self._read(_ATTEMPTS_PAST_DAMAGE)) is not None:
            if (capture := interpret(frame, *description)) is None:
                raise SourceError(f"{self._name} is damaged at frame {frames}")
            # Bare streams have no timestamps, and OpenCV 4 gives 0 for a file's last few frames.
            stated = self.get("POS_MSEC") / 1000
            timestamp = stated if stated > timestamp or frames == 0 else timestamp + period
            frames += 1
            capture.timestamp = timestamp
            # The owner of a borrowed capture may move it, which rising timestamps would hide.
            last, position = position, self.get("POS_FRAMES")
            capture.follows_seek = frames > 1 and not last <= position <= last + 1
            yield capture
        check_end(frames, timestamp)

    def _description(self) -> tuple[str, int, int, Stretch]:
        return self.fourcc, int(self.get("FRAME_WIDTH")), int(self.get("FRAME_HEIGHT")), Stretch()

    def _read(self, attempts: int) -> Pixels | None:
        for attempt in range(attempts):
            started = time.perf_counter()
            try:
                with blocking_call():
                    ok, frame = self._handle.read()
            except self._cv2.error as error:  # as for one empty buffer of MJPG
                if attempt == attempts - 1:
                    raise SourceError(f"{self._name} failed: {str(error).strip()}") from error
                ok, frame = False, None
            if ok and frame is not None:
                if attempt and not self._damaged:
                    self._damaged = True
                    _log.warning("%s is damaged; some frames could not be decoded", self._name)
                return np.asarray(frame[::-1, ::-1].copy() if self._upside_down else frame)
            if time.perf_counter() - started > _SLOW_FAILURE:
                break
        return None


@contextmanager
def opened(
    name: str, failure: Callable[[], str], target: int | str, api: str, **params: int
) -> Iterator[VideoCapture]:
    """Opens `target` with the back end `cv2.CAP_<api>` and `cv2.CAP_PROP_<parameter>`s."""
    cv2 = opencv()
    arguments = [target, getattr(cv2, f"CAP_{api}")]
    known = [key for key in params if hasattr(cv2, f"CAP_PROP_{key}")]  # some came after 4.6
    if known:
        arguments.append([n for k in known for n in (getattr(cv2, f"CAP_PROP_{k}"), params[k])])
    if api == "FFMPEG" and opencv_release() in _SPOIL_INTERLACED:
        _warn_of_interlacing()
    with blocking_call():
        handle = cv2.VideoCapture(*arguments)
    try:
        if not handle.isOpened():
            raise SourceError(failure())
        yield VideoCapture(handle, name)
    finally:
        with blocking_call():
            handle.release()


@cache
def _warn_of_interlacing() -> None:
    _log.warning("OpenCV %d.%d garbles interlaced video; 5.1 does not", *opencv_release())


class BorrowedCapture(Source):
    """A capture that the caller opened, and will release."""

    default_timeout = 30.0
    has_controls = True

    def __init__(self, handle: Any, request: Request) -> None:
        super().__init__("the VideoCapture", request)
        self._handle = handle

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        if not self._handle.isOpened():
            raise SourceError("the VideoCapture is not open")
        capture = VideoCapture(self._handle, self.name)
        if capture.has_length:
            yield capture.as_recording(lambda frames, seconds: None)
        else:
            capture.ask_for(self.request)
            if self.request.controls:
                self.controls = apply(capture.panel, self.request.controls, self.name)
            yield capture.as_live(lambda frames: f"{self.name} stopped giving frames")

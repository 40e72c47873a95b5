"""Files and URLs through OpenCV, for a device that has no PyAV.

It gives no sound and 8-bit BGR alone, and cannot tell a stream's end from its loss.
"""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from acutance._errors import FileError, SourceError
from acutance.live._address import Address
from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._video_capture import opened
from acutance.media.paths import check_input, ffmpeg_name, quoted
from acutance.media.truncation import missing_bytes

_PORTS = {"http": 80, "https": 443, "rtsp": 554, "rtsps": 322, "rtmp": 1935}
# OpenCV's own deadlines come just after ours: they only free a reader that was abandoned.
_GRACE = 0.3
# Each further thread holds a frame back.
_DECODER_THREADS = 2
_END_TOLERANCE = 0.5


class File(Source):
    path: Path
    default_timeout = 30.0

    def __init__(self, path: Path, request: Request) -> None:
        super().__init__(quoted(path), request)
        self.path = path.absolute()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            check_input(self.path)
        except FileError as error:
            raise SourceError(str(error)) from None
        with (
            self._name_for_opencv() as name,
            opened(self.name, self._why_unreadable, name, "FFMPEG") as capture,
        ):
            capture.turn_upright()
            yield capture.as_recording(self._check_end)

    @contextmanager
    def _name_for_opencv(self) -> Iterator[str]:
        name = ffmpeg_name(self.path)
        if name.isprintable() or os.name != "posix":
            yield name
            return
        with self.path.open("rb") as file:  # OpenCV crashes on a name that is not UTF-8
            yield f"file:/dev/fd/{file.fileno()}"

    def _check_end(self, frames: int, seconds: float) -> None:
        if frames == 0 or missing_bytes(self.path):
            raise SourceError(self._why_unreadable())

    def _why_unreadable(self) -> str:
        if missing := missing_bytes(self.path):
            return f"{self.name} was cut short; {missing:,} bytes are missing"
        return f"cannot read {self.name}: it is not a video that OpenCV can decode"


class Url(Source):
    reopens = True

    def __init__(self, address: Address, request: Request) -> None:
        super().__init__(address.name, request)
        self._url = address.url
        if address.uses_tls and not (request.trust and request.trust.insecure):
            raise SourceError(
                f"cannot open {self.name}: OpenCV does not check a server's certificate. Install "
                "PyAV (pip install av), or accept any with --insecure (insecure=True)"
            )

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        with opened(
            self.name,
            self._why_closed,
            self._url,
            "FFMPEG",
            OPEN_TIMEOUT_MSEC=round(1000 * (self.opening_timeout + _GRACE)),
            READ_TIMEOUT_MSEC=round(1000 * (self.timeout + _GRACE)),
            N_THREADS=_DECODER_THREADS,
        ) as capture:
            if capture.has_length:
                capture.turn_upright()
                stated = capture.get("FRAME_COUNT")
                yield capture.as_recording(partial(self._check_end, stated, capture.get("FPS")))
            else:
                connection = capture.as_live(lambda frames: f"{self.name} stopped sending video")
                # MJPEG states no rate, and FFmpeg makes up 25.
                yield connection._replace(fps=None) if connection.format == "MJPG" else connection

    def _check_end(self, stated: float, fps: float, frames: int, seconds: float) -> None:
        # At a variable rate only one of the two measures is exact, so both must fall short.
        if frames == 0 or stated - max(frames, seconds * fps + 1) > _END_TOLERANCE * max(fps, 2):
            raise SourceError(f"{self.name} broke off after {frames} of {stated:.0f} frames")

    def _why_closed(self) -> str:
        """OpenCV gives no reason, so find out at least whether the server is there."""
        try:
            parts = urlsplit(self._url)
            if parts.scheme in _PORTS:
                address = parts.hostname or "", parts.port or _PORTS[parts.scheme]
                socket.create_connection(address, timeout=self.timeout).close()
        except OSError as error:
            return f"cannot reach {self.name}: {error.strerror or 'it does not answer'}"
        except ValueError:
            return f"{self.name} is not a valid URL"
        return f"{self.name} gave no video: check the path, the user and the password"

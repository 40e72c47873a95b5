"""A video file as a source."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from acutance._errors import FileError, SourceError
from acutance.files import check_input, ffmpeg_name, missing_bytes, quoted
from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._video_capture import opened


class File(Source):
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

"""Recordings as sinks: to a file, or to standard output."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import av
import numpy as np

from acutance.files import PipedRecording, Recording, check_output, failure, quoted, recordable
from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink

_log = logging.getLogger("acutance")

# MP4 gives a frame 31 bits of duration, and a camera may be away for days.
_LIVE_TICK = Fraction(1, 1000)
_FILE_TICK = Fraction(1, 90_000)


class Recorder(Sink):
    """Writes straight to its final name, unlike a file job: what was seen cannot be had again."""

    name = "the recording"
    wants_every_frame = True

    def __init__(
        self, path: Path, *, overwrite: bool, compare: bool = False, input: Path | None = None
    ) -> None:
        recordable(path)
        check_output(path, overwrite=overwrite, input=input)
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise failure("write", path, "permission denied")
        self._path = path
        self._overwrite = overwrite
        self._compare = compare
        self._recording: Recording | None = None

    def write(self, frame: Frame) -> None:
        picture = _recorded_picture(frame, compare=self._compare)
        with self._writing():
            if self._recording is None:
                self._path.touch(exist_ok=self._overwrite)
                tick = _LIVE_TICK if self.controls.frames.live else _FILE_TICK
                self._recording = Recording(self._path, picture, self.controls.nominal_rate, tick)
            self._recording.write(picture, frame.time)

    def finish(self) -> None:
        recording, self._recording = self._recording, None
        if recording is not None:
            with self._writing():
                recording.close()
            _log.info("Recorded %s", quoted(self._path))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (av.FFmpegError, OSError) as error:
            recording, self._recording = self._recording, None
            if recording is not None:
                with suppress(av.FFmpegError, OSError):
                    recording.close()
            raise failure("record to", self._path, error) from error


class Y4mPipe(Sink):
    """For another program to encode or send."""

    name = "standard output"
    wants_every_frame = True

    def __init__(self, *, compare: bool) -> None:
        self._recording = PipedRecording()
        self._compare = compare

    def write(self, frame: Frame) -> None:
        picture = _recorded_picture(frame, compare=self._compare)
        try:
            self._recording.write(picture, self.controls.nominal_rate)
        except BrokenPipeError:
            self.controls.stop()

    def close(self) -> None:
        self._recording.close()


def _recorded_picture(frame: Frame, *, compare: bool) -> av.VideoFrame:
    """With `compare`, the original is on the left."""
    image = np.hstack([frame.original, frame.image]) if compare else frame.image
    return av.VideoFrame.from_numpy_buffer(image, "bgr24")

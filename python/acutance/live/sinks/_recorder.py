"""A recording as a sink."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import av

from acutance.files._paths import check_output, failure, quoted
from acutance.files.video._recording import Recording, recordable
from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink
from acutance.live.sinks._picture import recorded_picture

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
        picture = recorded_picture(frame, compare=self._compare)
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

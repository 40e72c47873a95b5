"""YUV4MPEG2 on standard output, for another program to encode or send."""

import ctypes
import io
import os
from dataclasses import replace

from acutance.live.streaming._fitting import (
    BT601,
    FrameFitter,
    FrameFormat,
    OutputFrame,
    playable_format,
)
from acutance.media.video.writing.y4m import Y4mOutput
from acutance.media.video.y4m import pipe


class PipedRecording:
    """It keeps standard output to itself until it is closed."""

    def __init__(self) -> None:
        self._file = io.FileIO(os.dup(pipe(1).fileno()), "w")
        os.dup2(2, 1)  # OpenCV logs to standard output
        self._opened: tuple[FrameFitter, Y4mOutput] | None = None

    def write(self, picture: OutputFrame) -> None:
        """The first call sets the size and the rate. Raises BrokenPipeError as `Y4mOutput` does."""
        if self._opened is None:
            name = playable_format(picture.frame.format, keep_depth=True).replace("yuvj", "yuv")
            # The format cannot name its matrix, and FFmpeg takes it for BT.601.
            fit = FrameFitter(FrameFormat.of(picture).in_format(name, rgb_matrix=BT601))
            params = replace(picture.params, is_mixed=False)  # its frames no longer have their tags
            self._opened = fit, Y4mOutput("standard output", self._file, params)
        fit, output = self._opened
        frame = fit(picture)
        frame.pts = None
        output.write(frame)

    def close(self) -> None:
        # Or what C's library still holds back would follow the video.
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(self._file.fileno(), 1)

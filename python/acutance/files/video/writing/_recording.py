"""Video that is written in real time, and plays however the program ends."""

import io
import logging
import os
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import av
from av.video.reformatter import Colorspace

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.files._job import Encoding
from acutance.files._paths import ffmpeg_name, quoted
from acutance.files.video._containers import CONTAINERS, Container
from acutance.files.video._frames import QUICK, Converter
from acutance.files.video._look import Look
from acutance.files.video._y4m import pipe
from acutance.files.video.writing._container import add_video
from acutance.files.video.writing._encoders import choose_encoder
from acutance.files.video.writing._y4m import Y4mOutput

_log = logging.getLogger("acutance")

_SUFFIXES = (".mp4", ".m4v", ".mov", ".mkv", ".webm")
_SECONDS_BETWEEN_KEYFRAMES = 2

# Encoders that hold no frames back, and muxers that write every half second and need no index.
_REAL_TIME = {
    "libx264": {"crf": "18", "preset": "superfast", "tune": "zerolatency"},
    "libvpx-vp9": {"crf": "24", "deadline": "realtime", "cpu-used": "8", "lag-in-frames": "0"},
}
_FRAGMENTS = {
    "movflags": "empty_moov+frag_keyframe+default_base_moof+skip_trailer",
    "frag_duration": "500000",
}
_CLUSTERS = {"cluster_time_limit": "500"}


def recordable(path: Path) -> Container:
    if path.suffix.lower() not in _SUFFIXES:
        raise ArgumentError(f"for a recording, {quoted(path)} must end in {listed(_SUFFIXES)}")
    return CONTAINERS[path.suffix.lower()]


class Recording:
    """For frames like `first`, with timestamps in whole `tick`s of a second."""

    def __init__(self, path: Path, first: av.VideoFrame, rate: Fraction, tick: Fraction) -> None:
        container, look = recordable(path), Look(rate, tick)
        encoder = choose_encoder(container, Encoding(codec=container.video[0]), first.format, look)
        keyframes = {"g": str(max(round(_SECONDS_BETWEEN_KEYFRAMES * rate), 1))}
        encoder = replace(encoder, options=_REAL_TIME[encoder.name] | keyframes)
        if container.is_mp4:
            options = _FRAGMENTS | {"video_track_timescale": str(tick.denominator)}
        else:
            options = _CLUSTERS

        self._tick = tick
        self._last_pts = -1
        self._size = first.width, first.height
        self._convert = Converter(encoder.picture.name, *self._size, interpolation=QUICK)
        self._file = av.open(
            ffmpeg_name(path),
            "w",
            format=container.muxer,
            container_options=options | {"flush_packets": "1"},
        )
        self._video = add_video(self._file, encoder, self._convert(first), look)
        self._video.codec_context.thread_type = "SLICE"

    def write(self, picture: av.VideoFrame, seconds: float) -> None:
        if (size := (picture.width, picture.height)) != self._size:
            self._size = size
            _log.warning("frames are now %dx%d; the recording scales them to its size", *size)
        picture = self._convert(picture)
        picture.time_base = self._tick
        picture.pts = self._last_pts = max(round(seconds / self._tick), self._last_pts + 1)
        self._file.mux(self._video.encode(picture))

    def close(self) -> None:
        try:
            self._file.mux(self._video.encode(None))
        finally:
            self._file.close()


class PipedRecording:
    """YUV4MPEG2 on standard output, which it keeps to itself until it is closed."""

    def __init__(self) -> None:
        self._file = io.FileIO(os.dup(pipe(1).fileno()), "w")
        os.dup2(2, 1)  # OpenCV logs to standard output
        self._opened: tuple[Converter, Y4mOutput] | None = None

    def write(self, picture: av.VideoFrame, rate: Fraction) -> None:
        """The first call sets the size and the rate. Raises BrokenPipeError as `Y4mOutput` does."""
        if self._opened is None:
            size = picture.width, picture.height
            # The format cannot name its matrix, and FFmpeg takes it for BT.601.
            convert = Converter("yuv420p", *size, interpolation=QUICK, matrix=Colorspace.ITU601)
            self._opened = convert, Y4mOutput("standard output", self._file, Look(rate, 1 / rate))
        convert, output = self._opened
        output.write(convert(picture))

    def close(self) -> None:
        os.dup2(self._file.fileno(), 1)

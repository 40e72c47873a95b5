"""A video file that is written in real time, and plays however the program ends."""

import logging
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import av

from acutance.files._encoders import choose_encoder, container_for
from acutance.files._job import Encoding
from acutance.files._paths import ffmpeg_name
from acutance.files._video_frames import Converter
from acutance.files._video_output import add_encoder, open_encoder

_log = logging.getLogger("acutance")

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


class Recording:
    """For frames like `first`, with timestamps in whole `tick`s of a second."""

    def __init__(self, path: Path, first: av.VideoFrame, rate: Fraction, tick: Fraction) -> None:
        container = container_for(path)
        encoder = choose_encoder(container, Encoding(), first.format)
        keyframes = {"g": str(max(round(_SECONDS_BETWEEN_KEYFRAMES * rate), 1))}
        encoder = replace(encoder, options=_REAL_TIME[encoder.name] | keyframes)
        if container.muxer in ("mp4", "mov"):
            options = _FRAGMENTS | {"video_track_timescale": str(tick.denominator)}
        else:
            options = _CLUSTERS

        self._tick = tick
        self._last_pts = -1
        self._size = first.width, first.height
        self._convert = Converter(encoder.pixel_format, *self._size)
        self._file = av.open(
            ffmpeg_name(path),
            "w",
            format=container.muxer,
            container_options=options | {"flush_packets": "1"},
        )
        self._video = add_encoder(self._file, encoder, self._convert(first), rate, tick)
        self._video.thread_type = "SLICE"
        open_encoder(self._video, path)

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

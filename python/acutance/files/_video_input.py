"""Reads a video file: its picture track decoded, and every other track as packets."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer
from av.stream import Disposition

from acutance.files._job import MAX_PIXELS
from acutance.files._paths import failure, ffmpeg_name
from acutance.files._truncation import missing_bytes

_FALLBACK_RATE = Fraction(25)


class VideoInput:
    def __init__(self, path: Path, container: InputContainer) -> None:
        self.path = path
        self.container = container
        self.track = self._picture_track()
        self.time_base = self.track.time_base or 1 / _FALLBACK_RATE
        self.rate = self.track.average_rate or self.track.guessed_rate or _FALLBACK_RATE
        self.damaged_frames = 0
        self._last_pts: int | None = None

    @property
    def stated_frames(self) -> int | None:
        if self.track.frames:
            return self.track.frames
        seconds = (self.container.duration or 0) / av.time_base
        return round(seconds * self.rate) or None

    def read(self) -> Iterator["av.VideoFrame | av.Packet[Any]"]:
        """Frames and packets in the file's order. Each track's last packet is an empty one."""
        try:
            for packet in self.container.demux():
                if packet.stream.index != self.track.index:
                    yield packet
                    continue
                for frame in self.track.decode(packet):
                    self.damaged_frames += frame.is_corrupt
                    self._stamp(frame)
                    yield frame
        except av.FFmpegError as error:
            seconds = float((self._last_pts or 0) * self.time_base)
            reason = f"it is damaged after {seconds:.2f} s ({error.strerror})"
            raise failure("read", self.path, reason) from error

    def _stamp(self, frame: av.VideoFrame) -> None:
        """Encoders need rising timestamps, which bare streams and joined files do not have."""
        last = self._last_pts
        if frame.pts is None:
            frame.pts = 0 if last is None else last + round(1 / (self.rate * self.time_base))
        if last is not None and frame.pts <= last:
            frame.pts = last + 1
        frame.time_base = self.time_base
        self._last_pts = frame.pts

    def _picture_track(self) -> av.VideoStream:
        videos = self.container.streams.video
        track = next((v for v in videos if not v.disposition & Disposition.attached_pic), None)
        if track is None:
            raise failure("read", self.path, "it has no video track")
        if not track.codec_context:
            raise failure("read", self.path, "there is no decoder for its video")
        if track.width * track.height > MAX_PIXELS:
            size = f"{track.width}x{track.height}"
            raise failure("read", self.path, f"{size} is over the limit of {MAX_PIXELS:,} pixels")
        track.thread_type = "AUTO"
        return track


@contextmanager
def open_video(path: Path) -> Iterator[VideoInput]:
    if missing := missing_bytes(path):
        raise failure("read", path, f"it was cut short; {missing:,} bytes are missing")
    try:
        container = av.open(
            ffmpeg_name(path),
            options={"protocol_whitelist": "file"},  # a playlist must not lead to a URL
            metadata_errors="surrogateescape",
        )
    except av.FFmpegError as error:
        reason = f"it is not a video or still in a supported format ({error.strerror})"
        raise failure("read", path, reason) from error
    with container:
        yield VideoInput(path, container)

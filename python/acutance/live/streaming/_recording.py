"""A file that is written in real time, and plays however the program ends."""

import errno
import io
import os
from collections.abc import Sequence, Set
from functools import partial
from pathlib import Path

import av
from av.container import OutputContainer
from av.stream import Stream

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.live.streaming._packets import VIDEO, CodedPacket, add_tracks, mux
from acutance.media.paths import quoted
from acutance.media.permissions import mode_allowed_by, pass_on_mode
from acutance.media.video.containers import CONTAINERS, Container
from acutance.media.video.writing.mp4_entry import follow_the_frames

_SUFFIXES = (".mp4", ".m4v", ".mov", ".mkv", ".webm")

# Muxers that write every half second, need no index, and do not wait for a track that is quiet.
_PROMPT = {"flush_packets": "1", "max_interleave_delta": "1", "avoid_negative_ts": "disabled"}
_FRAGMENTS = {
    "movflags": "empty_moov+frag_keyframe+frag_discont+default_base_moof+skip_trailer",
    "frag_duration": "500000",
}
_CLUSTERS = {"cluster_time_limit": "500"}


def recordable(path: Path) -> Container:
    if path.suffix.lower() not in _SUFFIXES:
        raise ArgumentError(f"for a recording, {quoted(path)} must end in {listed(_SUFFIXES)}")
    return CONTAINERS[path.suffix.lower()]


class Recording:
    """Raises OSError and FFmpeg's errors. The templates must stay open until it is closed."""

    def __init__(
        self,
        path: Path,
        templates: Sequence[Stream],
        *,
        overwrite: bool,
        inputs: Sequence[Path] = (),
    ) -> None:
        self._path, self._codec = path, templates[VIDEO].codec_context.name
        self._container, self._templates = recordable(path), templates
        if overwrite and path.exists():
            pass_on_mode(path, path, inputs)
        mode = 0o666 & mode_allowed_by(inputs, path.parent)
        self._file = _File(path, "w" if overwrite else "x", opener=partial(os.open, mode=mode))
        try:
            self._muxer = self._muxer_into(self._file)
        except BaseException:
            self._file.close()
            raise
        # The latest frame and the sound since. MP4 needs to know how long that frame is shown.
        self._held: list[CodedPacket] = []
        self._interleaving: CodedPacket | None = None
        self._in_muxer: list[CodedPacket] = []

    def write(self, packets: Sequence[CodedPacket]) -> None:
        for packet in packets:
            if packet.track == VIDEO:
                if self._held and (shown := self._held[0]).track == VIDEO:
                    self._held[0] = shown._replace(duration=packet.dts - shown.dts)
                self._release()
            self._held.append(packet)

    def flush(self) -> None:
        """Puts on the disk what the muxer keeps for its next fragment.

        PyAV cannot ask it for that, so a second muxer writes the same packets as a tail, which
        the real fragment replaces.
        """
        waiting = [self._interleaving] if self._interleaving else []
        tail = io.BytesIO()
        with self._muxer_into(tail, live="1") as second:
            header = tail.tell()
            mux(second, [*self._in_muxer, *waiting, *self._held])
        self._file.write_tail(tail.getvalue()[header:])

    def close(self) -> None:
        with self._file:
            try:
                self._release()
            finally:
                self._muxer.close()
            self._file.check()

    def declare(self, changes: Set[str]) -> None:
        """Of the frames' presentation, once it is closed."""
        is_h264 = self._codec.startswith("libx264")
        if changes and self._container.is_mp4 and is_h264 and self._path.exists():
            follow_the_frames(self._path, changes)

    def _muxer_into(self, file: io.FileIO | io.BytesIO, **of_matroska: str) -> OutputContainer:
        if self._container.is_mp4:
            tick = self._templates[VIDEO].codec_context.time_base
            options = _FRAGMENTS | {"video_track_timescale": str(tick.denominator if tick else 0)}
        else:
            options = _CLUSTERS | of_matroska
        muxer = av.open(
            file, "w", format=self._container.muxer, container_options=_PROMPT | options
        )
        add_tracks(muxer, self._templates)
        muxer.start_encoding()
        return muxer

    def _release(self) -> None:
        held, self._held = self._held, []
        for packet in held:
            before = self._file.tell()
            mux(self._muxer, [packet])
            self._file.check()
            if self._file.tell() != before:  # all that came before this packet was written
                self._in_muxer.clear()
            self._in_muxer += self._past_the_interleaver(packet)

    def _past_the_interleaver(self, packet: CodedPacket) -> list[CodedPacket]:
        """With two tracks, FFmpeg keeps back whichever packet is the latest."""
        if len(self._templates) == 1:
            return [packet]
        known = [self._interleaving, packet] if self._interleaving else [packet]
        *passed, self._interleaving = sorted(known, key=lambda p: (p.dts * p.tick, p.track))
        return passed


class _File(io.FileIO):
    """Keeps an error for `check`, since PyAV prints those that it meets in the middle of a call."""

    _error: OSError | None = None
    _has_tail = False

    def write(self, data: bytes) -> int:  # type: ignore[override]
        rest = memoryview(data)
        try:
            if self._has_tail:
                self._has_tail = False
                self.truncate()
            while rest and self._error is None:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._error = error
        return len(data)

    def write_tail(self, data: bytes) -> None:
        """The next write replaces it."""
        end = self.tell()
        self.write(data)
        self.seek(end)
        self._has_tail = True
        self.check()

    def check(self) -> None:
        if self._error is not None:
            raise self._error
        # A file that was deleted can still be written to. Some network drives count no links.
        if os.fstat(self.fileno()).st_nlink == 0 and not os.path.exists(self.name):
            raise FileNotFoundError(errno.ENOENT, "it was deleted, or its folder was")

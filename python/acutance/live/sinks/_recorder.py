"""A file, or a series of them, as a sink."""

import logging
import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import partial
from pathlib import Path

import av
from av.stream import Stream

from acutance.live._frame import TIME_ROUNDING, Frame
from acutance.live.sinks._base import Sink
from acutance.live.sinks._pictures import is_deep_grey, picture_of
from acutance.live.sinks._segment_names import SegmentNames
from acutance.live.streaming._fitting import OutputFrame
from acutance.live.streaming._recording import Recording, recordable
from acutance.live.streaming._sound import SoundEncoder, SoundPacket, SoundTrack
from acutance.live.streaming._video import EncodingTarget, VideoEncoder
from acutance.media.encoding import Encoding
from acutance.media.paths import check_output, failure, quoted
from acutance.media.sequences import files_of
from acutance.media.video.reading.sound import Sound

_log = logging.getLogger("acutance")

# MP4 gives a frame 31 bits of duration, and a camera may be away for days.
_LIVE_TICK = Fraction(1, 1000)
_FILE_TICK = Fraction(1, 90_000)
_LATEST_SOUND = 2.0  # seconds for which a segment that is over waits for the rest of its sound


class Recorder(Sink):
    """Writes straight to its final name, unlike a file job: what was seen cannot be had again."""

    name = "the recording"
    wants_every_frame = True

    def __init__(
        self,
        path: Path,
        *,
        overwrite: bool,
        compare: bool = False,
        input: Path | None = None,
        encoding: Encoding | None = None,
        segment: float | None = None,
        sound: bool = True,
    ) -> None:
        self._medium = EncodingTarget(recordable(path), encoding or Encoding())
        self._medium.check()
        self._names = SegmentNames(path, overwrite=overwrite, input=input) if segment else None
        if not segment:
            check_output(path, overwrite=overwrite, input=input)
            if not os.access(path if path.exists() else path.parent, os.W_OK):
                raise failure("write", path, "permission denied")
        self.sound_lead = 0 if sound else None
        self.sound_use = "kept" if sound else "declined"
        self._path, self._overwrite, self._compare = path, overwrite, compare
        self._segment, self._input = segment, input
        self._files: list[_File] = []  # those that are open, the newest last
        self._sound: SoundEncoder | None = None
        self._first: tuple[float, datetime] | None = None
        self._next_segment_at = math.inf
        self._warnings: set[str] = set()

    def write(self, frame: Frame) -> None:
        rate, deep_grey = self.controls.nominal_rate, self._medium.holds_every_sample
        picture = picture_of(frame, rate, compare=self._compare, deep_grey=deep_grey)
        with self._writing():
            if self._needs_new_file(frame, picture):
                self._begin_file(frame, picture)
            self._files[-1].write(picture, frame.time)
            self._warn_of_losses(frame, picture)
            if len(self._files) > 1 and (
                not self._files[0].sound or frame.time - self._files[1].origin > _LATEST_SOUND
            ):
                self._close_oldest()

    def hear(self, sound: Sound) -> None:
        if self._sound and sound.samples.layout.nb_channels > self._sound.channels:
            self._warn("the sound has more channels now, and is mixed down to those it began with")
        with self._writing():
            for packet in self._sound.packets(sound) if self._sound else []:
                while len(self._files) > 1 and packet.time >= self._files[1].origin:
                    self._close_oldest()
                # After an outage, it would stretch the old segment with silence.
                if len(self._files) == 1 or packet.time - self._files[0].heard < _LATEST_SOUND:
                    self._files[0].hear(packet)

    def stalled(self) -> None:
        with self._writing():
            while len(self._files) > 1:
                self._close_oldest()
            self._files[-1].recording.flush()

    def finish(self) -> None:
        with self._writing():
            while self._files:
                self._close_oldest()
        if self._sound:
            self._sound.close()

    def _needs_new_file(self, frame: Frame, picture: OutputFrame) -> bool:
        if not self._files or frame.time >= self._next_segment_at - TIME_ROUNDING:
            return True
        return self._names is not None and picture.size != self._files[-1].size

    def _begin_file(self, frame: Frame, picture: OutputFrame) -> None:
        is_live, now = self.controls.frames.live, datetime.now(UTC)
        start, began = self._first = self._first or (frame.time, now)
        if self._sound is None and frame._sound and self.sound_lead is not None:
            self._sound = SoundEncoder(frame._sound, self._medium.container.muxer)
        previous = self._files[-1].video if self._files else None
        video = VideoEncoder(self._medium, picture, _LIVE_TICK if is_live else _FILE_TICK, previous)
        inputs = files_of(self._input) if self._input else []
        if self._names and self._segment:
            passed = math.floor((frame.time - start + TIME_ROUNDING) / self._segment)
            self._next_segment_at = start + (passed + 1) * self._segment
            # A file is read faster than it plays, and a camera's clock drifts.
            moment = now if is_live else began + timedelta(seconds=frame.time - start)
            self._path = self._names.claim(moment, inputs)
        recording = partial(
            Recording, self._path, overwrite=self._overwrite or bool(self._names), inputs=inputs
        )
        self._files.append(
            _File(self._path, video, self._sound, picture.size, frame.time, recording)
        )

    def _close_oldest(self) -> None:
        file = self._files.pop(0)
        file.close()
        _log.info("Recorded %s", quoted(file.path))

    def _warn_of_losses(self, frame: Frame, picture: OutputFrame) -> None:
        file = self._files[-1]
        if picture.size != file.size:
            self._warn(
                "frames are now {}x{}, and are fitted into {}x{}".format(*picture.size, *file.size)
            )
        elif (picture.params.aspect or 1) != file.video.aspect:
            self._warn("the pixel aspect changes midway, so frames go between black bars")
        if frame._sound and self.sound_lead is not None and not file.sound:
            self._warn("the source has sound now, but this file was begun without")
        for what in sorted(file.video.changes - file.video.held_changes):
            self._warn(f"the {what} changes midway, which this codec cannot hold")
        # A camera's 4:2:2 is always recorded as 4:2:0, which plays everywhere.
        if not self.controls.frames.live and self.controls.frames._feed.source.path:
            for what in file.video.lost:
                self._warn(f"the output does not keep the input's {what}")
        is_chosen = self._medium.encoding.has_codec_options
        if picture.params.is_lossless and not (file.video.is_lossless or is_chosen):
            self._warn("a lossless input is compressed with loss; .mkv keeps every sample")
        if is_deep_grey(frame._result) and not picture.is_deep_grey:
            self._warn(
                "16-bit grey is stretched to 8 bits; .mkv with no codec options keeps it all"
            )

    def _warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.add(message)
            _log.warning("In the recording, %s", message)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (av.FFmpegError, OSError) as error:
            while self._files:
                with suppress(av.FFmpegError, OSError):
                    self._files.pop().close()
            raise failure("record to", self._path, error) from error


class _File:
    """It starts at the stream's time `origin`, and has an encoder of its own, to play alone."""

    def __init__(
        self,
        path: Path,
        video: VideoEncoder,
        sound: SoundEncoder | None,
        size: tuple[int, int],
        origin: float,
        recording_of: Callable[[list[Stream]], Recording],
    ) -> None:
        self.path, self.size, self.origin, self.video = path, size, origin, video
        self.heard = origin
        self.sound = sound and SoundTrack(sound, origin)
        templates: list[Stream] = [each.template for each in (video, sound) if each]
        with ExitStack() as stack:
            stack.enter_context(closing(video))
            self.recording = stack.enter_context(closing(recording_of(templates)))
            self._parts = stack.pop_all()

    def write(self, picture: OutputFrame, seconds: float) -> None:
        self.recording.write(self.video.encode(picture, seconds - self.origin))

    def hear(self, packet: SoundPacket) -> None:
        self.heard = packet.time
        if self.sound:
            self.recording.write(self.sound.place(packet))

    def close(self) -> None:
        with self._parts:
            self.recording.write(self.video.drain())
        self.recording.declare(self.video.changes)

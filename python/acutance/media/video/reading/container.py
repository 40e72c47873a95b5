"""Reads a video file: its picture track decoded, and every other track as packets."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from fractions import Fraction
from itertools import islice
from operator import itemgetter
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.reformatter import ColorRange

from acutance.media.encoding import USUAL_RATE
from acutance.media.paths import failure
from acutance.media.video.ffmpeg import DecoderErrors, errors_of_this_thread, fraction
from acutance.media.video.parameters import (
    StaticHdr,
    StreamParameters,
    display_matrix_of,
    field_order_of,
    has_aspect,
)
from acutance.media.video.pixel_formats import is_rgb
from acutance.media.video.reading.base import (
    CutShortError,
    Index,
    Item,
    Packet,
    VideoInput,
    cut_short,
)
from acutance.media.video.reading.picture_track import (
    decoder_for,
    is_lossless,
    picture_track,
    stated_rate,
    statements_of,
)
from acutance.media.video.reading.timeline import Timeline

# Tracks lie this far apart in a file, and a subtitle may have begun this much earlier.
_SEEK_MARGIN = 10
_REORDERING = 1  # seconds; an MPEG stream is searched by decoding times, which are earlier
_LATE = 1  # seconds; a smaller start is a decoder's delay, or is meant
_TAG_HEADER = 64  # bytes by which a packet's stated place may lie before its data
_NO_TIMESTAMPS = 0x80  # AVFMT_NOTIMESTAMPS
_JUMPING_CLOCK = 0x200  # AVFMT_TS_DISCONT
_IPT_C2 = 15  # among the colour matrices
_LAST_BOUNDARY = 80  # bytes that close multipart JPEG, and that FFmpeg takes for damage


class ContainerInput(VideoInput):
    """One that is `live` gives each frame as soon as it can, and its clock may jump."""

    def __init__(
        self,
        name: Path | str,
        container: InputContainer,
        *,
        live: bool = False,
        fps: Fraction | None = None,
    ) -> None:
        """`fps` is for a bare stream, which has no times."""
        self.name = name
        self.container = container
        self.live = live
        self.track = picture_track(container, name)
        self.is_timed = not container.format.flags & _NO_TIMESTAMPS
        self.start_time = Fraction(container.start_time or 0, av.time_base)
        self._counts_frames = fps is not None and not self.is_timed
        stated = (
            fps
            if self._counts_frames
            else stated_rate(self.track, is_timed=self.is_timed, live=live)
        )
        self.rate, self.states_rate = stated or USUAL_RATE, stated is not None
        own_base = None if self._counts_frames else fraction(self.track.time_base)
        self._time_base = own_base or 1 / self.rate
        self.codec = self.track.codec_context.codec.canonical_name
        self.is_still = is_picture_format(container.format.name)
        self._duration = Fraction(container.duration or 0, av.time_base)
        self.stated_frames = self.track.frames or round(self._duration * self.rate) or None
        self._decoder = decoder_for(self.track, self.rate, live=live)
        self.aspect = fraction(self.track.sample_aspect_ratio)
        self._coded_aspect: Fraction | None = None
        self._aspects: list[tuple[Fraction, Fraction | None]] = []  # each later one, from its time
        self._joinable = live or bool(container.format.flags & _JUMPING_CLOCK)
        is_broadcast = self._joinable or container.format.name == "flv"
        self.starts_late = self.start_time > (0 if is_broadcast else _LATE)
        self._jumps: deque[Fraction] = deque()  # filled by the reading thread, and taken by another
        self._wanted_from: Fraction | None = None
        self._last_pts: int | None = None
        self._held: av.VideoFrame | None = None
        self._repeated_until: int | None = None
        self._reordering: int | None = None
        self._damage: list[str] = []
        self.damaged_places = 0
        self._statements = statements_of(self.track)

    def params(self, first: av.VideoFrame) -> StreamParameters:
        if self._statements.needs_dolby_vision or first.colorspace == _IPT_C2:
            reason = (
                "it is Dolby Vision with no HDR10 or HLG base (profile 5), whose colours only a "
                "Dolby decoder can show; convert it first, as with FFmpeg's libplacebo filter"
            )
            raise failure("read", self.name, reason)
        context = self.track.codec_context
        return StreamParameters(
            rate=self.rate,
            time_base=self._time_base,
            codec=self.codec,
            profile=context.profile,
            aspect=self.aspect,
            field_order=field_order_of(first, context.field_order),
            chroma_location=self._statements.chroma_location,
            interlaced=first.interlaced_frame,
            full_range=first.color_range == ColorRange.JPEG and not is_rgb(first.format),
            hdr=StaticHdr.of(first),
            display_matrix=display_matrix_of(first),
            is_lossless=isinstance(self.name, Path) and is_lossless(self.name, self.track, first),
        )

    @property
    def pictures_start(self) -> Fraction:
        ticks = self.track.start_time
        return self.start_time if ticks is None else ticks * self._time_base

    @property
    def nominal_rate(self) -> Fraction:
        """That which the camera was set to, though it dropped frames."""
        guessed = fraction(self.track.guessed_rate)
        return guessed if guessed and self.rate <= guessed < 1.2 * self.rate else self.rate

    def sound_track(self) -> av.AudioStream | None:
        """The one that a player would choose."""
        tracks = [track for track in self.container.streams.audio if track.codec_context]
        if self.container.format.name == "hls":  # each size of picture may have its own
            variant = self.track.metadata.get("variant_bitrate")
            tracks.sort(key=lambda track: track.metadata.get("variant_bitrate") != variant)
            return next(iter(tracks), None)
        return min(tracks, key=lambda t: Disposition.default not in t.disposition, default=None)

    def aspect_at(self, seconds: Fraction) -> Fraction | None:
        changes = bisect_right(self._aspects, seconds + self._time_base / 2, key=itemgetter(0))
        return self._aspects[changes - 1][1] if changes else self.aspect

    def has_jumped_by(self, seconds: Fraction) -> bool:
        has_jumped = False
        while self._jumps and self._jumps[0] <= seconds + self._time_base:
            self._jumps.popleft()
            has_jumped = True
        return has_jumped

    def skip_towards(self, seconds: Fraction) -> None:
        self._wanted_from = seconds
        if seconds - _SEEK_MARGIN > self.start_time and not self._joinable:
            self._seek(seconds - _SEEK_MARGIN)

    def skip_to_key(self, seconds: Fraction) -> None:
        self._wanted_from = seconds
        target = seconds - _REORDERING if self._joinable else seconds
        if target > self.start_time:
            self._seek(target)

    def _seek(self, seconds: Fraction) -> None:
        # That of the start, from which a later frame's may differ.
        self._coded_aspect = self._coded_aspect or fraction(self._decoder.sample_aspect_ratio)
        with suppress(av.FFmpegError):  # then it is read from the start
            self.container.seek(self._place_of(seconds), stream=self.track)

    def _place_of(self, seconds: Fraction) -> int:
        """In the demuxer's ticks."""
        return round(seconds / self._time_base)

    def index(self, until: Fraction | None) -> Index:
        times, keys, size = [], [], 0
        with suppress(CutShortError):  # that is for the reading to tell
            for time, packet in self._timed_packets([], until):
                if packet.stream.index == self.track.index and not packet.is_discard:
                    times.append(time)
                    keys += [time] if packet.is_keyframe else []
                    size += packet.size
        return Index(sorted(times), sorted(keys), size, self.is_timed and not self._jumps)

    def other_packets(self, warnings: list[str], until: Fraction | None) -> Generator[Item]:
        """In place of reading: those of the other tracks, until the pictures reach that time."""
        for _, packet in self._timed_packets(warnings, until):
            if packet.stream.index != self.track.index:
                yield packet

    def _timed_packets(
        self, warnings: list[str], until: Fraction | None
    ) -> Iterator[tuple[float, Packet]]:
        """Each with the time of the latest picture."""
        time, counted = 0.0, 0
        with errors_of_this_thread():
            for packet in self.packets(warnings, self.container.demux()):
                if packet.size and packet.stream.index == self.track.index:
                    stamp = packet.dts if packet.pts is None else packet.pts
                    is_known = stamp is not None and not self._counts_frames
                    time = float(
                        (stamp or 0) * self._time_base if is_known else counted / self.rate
                    )
                    counted += 1
                if until is not None and time > until:
                    return
                if packet.size:
                    yield time, packet

    def frame_near(
        self, share: float, start: float | None = None, duration: float | None = None
    ) -> av.VideoFrame | None:
        """The frame at that share of the length, or as near as a key frame and a few more get.

        Of an excerpt, in seconds, it is a frame within that.
        """
        length = float(self._duration) - (start or 0)
        length = max(min(length, duration or length), 0) if length > 0 else duration or 0
        earliest, target = (
            int((self.start_time + (start or 0) + each * length) / self._time_base)
            for each in (0, share)
        )
        self._seek(target * self._time_base)
        frame = None
        with suppress(CutShortError), closing(self.read([])) as items:
            frames = (item for item in items if isinstance(item, av.VideoFrame))
            within = (each for each in frames if not start or (each.pts or 0) >= earliest)
            for frame in islice(within, 48):
                if (frame.pts or 0) >= target:
                    break
        return frame

    def read(self, warnings: list[str]) -> Generator[Item]:
        return self.decoded(self.packets(warnings, self.container.demux()), warnings)

    def decoded(self, packets: Iterable[Packet], warnings: list[str]) -> Generator[Item]:
        """The second half of `read`, which may run on another thread than the first."""
        with errors_of_this_thread() as errors, DecoderErrors(self._decoder.name) as decoder_errors:
            try:
                for packet in packets:
                    if packet.stream.index == self.track.index:
                        yield from self._decode(packet)
                    elif packet.size:
                        yield packet
                    latest, decoder_errors.latest = decoder_errors.latest, None
                    if reason := next(iter(errors()), latest):
                        self._note_damage(reason)
            finally:
                # Freeing a decoder holds the GIL, which its threads need if they have more to log.
                with suppress(av.FFmpegError):
                    self._decoder.decode(None)
                if self._damage:
                    later = ", and later" if self.damaged_places > 1 else ""
                    warnings.append(f"the input is damaged {self._damage[0]}{later}")

    def packets(self, warnings: list[str], demuxed: Iterable[Packet]) -> Iterator[Packet]:
        timeline = Timeline() if self._joinable else None
        incomplete, reached = False, 0
        try:
            for packet in demuxed:
                if packet.size:
                    incomplete, reached = packet.is_corrupt, (packet.pos or 0) + packet.size
                    if incomplete and not self._joinable and self._is_at_end(reached):
                        continue
                    if incomplete:
                        self._note_damage("a packet is incomplete")
                    has_jumped = timeline is not None and timeline.join(packet)
                    if has_jumped and packet.stream.index == self.track.index:
                        self._jumps.append((packet.pts or packet.dts or 0) * self._time_base)
                yield packet
        except IndexError:  # PyAV's, once it has given all of the tracks that it knew of
            warnings.append("a track that begins midway was not kept")
        except av.FFmpegError as error:
            end: Packet = av.Packet()
            end.stream = self.track
            yield end
            if self.container.format.name != "mpjpeg" or not self._is_at_end(
                reached, _LAST_BOUNDARY
            ):
                raise cut_short(
                    self.name, f"it is damaged {self._where(error.strerror)}"
                ) from error
        if incomplete and not self._joinable:  # a broadcast is always cut out of something
            raise cut_short(self.name, "it was cut short in the middle of a frame")

    def _is_at_end(self, reached: int, margin: int = _TAG_HEADER) -> bool:
        return 0 <= (self.container.size or math.inf) - reached <= margin

    def _decode(self, packet: Packet) -> Iterator[av.VideoFrame]:
        """Each frame is held until the next one, since the last may turn out to be repeated."""
        if not packet.size and packet.pts is not None:  # Theora's way to repeat a frame
            self._repeated_until = packet.pts + (packet.duration or self._period)
            return
        try:
            frames = self._decoder.decode(packet if packet.size else None)
        except av.FFmpegError as error:
            self._note_damage(f"a frame was lost: {error.strerror}")
            frames = []
        for frame in frames:
            self._stamp(frame)
            self._follow_aspect(frame)
            if frame.is_corrupt:
                self._note_damage("the decoder covered up an error")
            if self.live:
                yield frame
                continue
            if self._held is not None:
                yield self._held
            self._held = frame
        if not packet.size and (last := self._held) is not None:
            if self._repeated_until is not None:
                last.duration = max(last.duration, self._repeated_until - (last.pts or 0))
            yield last

    @property
    def _period(self) -> int:
        return round(1 / (self.rate * self._time_base))

    def _stamp(self, frame: av.VideoFrame) -> None:
        """Encoders need rising timestamps, which bare streams and joined files do not have."""
        last, pts = self._last_pts, frame.best_effort_timestamp
        if self.container.format.name == "avi":
            # It has only decoding times, which are late by the frames that a decoder holds back.
            if self._reordering is None:
                self._reordering = self._decoder.reorder_depth * max(frame.duration, 1)
            pts = None if frame.dts is None else max(frame.dts - self._reordering, 0)
        if self._counts_frames:
            pts, frame.duration = None, 1
        if pts is None:
            pts = 0 if last is None else last + self._period
        frame.pts = self._last_pts = pts if last is None else max(pts, last + 1)
        frame.time_base = self._time_base

    def _follow_aspect(self, frame: av.VideoFrame) -> None:
        """A container's word counts over the codec's, until a broadcast changes the latter.

        The decoder is ahead of the frames that it gives, so from then on those are asked.
        """
        coded = fraction(self._decoder.sample_aspect_ratio)
        if self._coded_aspect is None:
            self.aspect, self._coded_aspect = self.aspect or coded, coded
        elif coded and coded != self._coded_aspect and has_aspect(frame, coded):
            self._aspects.append(((frame.pts or 0) * self._time_base, coded))
            self._coded_aspect = coded

    def _note_damage(self, reason: str) -> None:
        reached = None if self._last_pts is None else self._last_pts * self._time_base
        if self._wanted_from is None or (reached is not None and reached >= self._wanted_from):
            self.damaged_places += 1
            self._damage[:] = self._damage or [self._where(reason)]

    def _where(self, reason: str | None) -> str:
        seconds = max(float((self._last_pts or 0) * self._time_base - self.start_time), 0)
        return f"near {seconds:.1f} s ({reason})"


def is_picture_format(demuxer: str) -> bool:
    return demuxer.endswith("_pipe") or demuxer in ("image2", "mjpeg")

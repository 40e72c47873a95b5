"""Writes a video file that mirrors an input, with new frames."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import av
from av.container import OutputContainer
from av.stream import Stream
from av.video.frame import PictureType

from acutance.files._paths import failure, ffmpeg_name
from acutance.files.video._containers import Container
from acutance.files.video._ffmpeg import WHOLE_TAGS
from acutance.files.video._look import COLOUR_TAGS, Look
from acutance.files.video.reading._base import Item, Packet, VideoInput
from acutance.files.video.reading._container import ContainerInput
from acutance.files.video.reading._timeline import Excerpt, shift
from acutance.files.video.writing import _metadata
from acutance.files.video.writing._encoders import Encoder
from acutance.files.video.writing._tracks import Carrier, carrier_for, described

_FINE_TIMESCALE = 48_000
_NOTICEABLE = 0.005
_PRIMING = 0.03  # seconds: a packet that a decoder needs before the first


class ContainerOutput:
    """Writes into `draft`; errors name `path`."""

    def __init__(self, path: Path, draft: Path, container: Container, notes: list[str]) -> None:
        self._path = path
        self._container = container
        self._notes = notes
        self._carriers: dict[int, tuple[Stream, Carrier]] = {}
        self._durations: dict[int | None, int] = {}
        self._last_pts: int | None = None
        with self._writing():
            self._file = av.open(ffmpeg_name(draft), "w", format=container.muxer, **WHOLE_TAGS)

    def start(
        self,
        source: VideoInput,
        head: Sequence[Item],
        first: av.VideoFrame,
        encoder: Encoder,
        look: Look,
        excerpt: Excerpt | None,
        *,
        lossless: bool,
    ) -> None:
        """`head` is what came before the first frame, and `first` is ready for the encoder."""
        self._tick = encoder.time_base
        self._has_clock = self._container.muxer != "avi"  # there, every track starts at zero
        self._begins = min(first.time, 0) if self._has_clock else first.time
        with self._writing():
            self._file.container_options.update(self._muxer_options(first, look))
            if not isinstance(source, ContainerInput):
                self._video = self._add_video(first, encoder, look)
            else:
                tracks = source.container
                _metadata.copy_tags(tracks, self._file, self._container, self._notes)
                _metadata.copy_chapters(tracks, self._file, self._container, excerpt, self._notes)
                for track in tracks.streams:
                    if track.index == source.track.index:
                        self._video = self._add_video(first, encoder, look)
                        _metadata.copy_labels(track, self._video, reencoded=True)
                    elif not _metadata.is_remade(track, tracks, self._container):
                        self._add_other(track, head, cut=excerpt is not None, lossless=lossless)
            self._file.start_encoding()

    def write(self, item: Item) -> None:
        with self._writing():
            if isinstance(item, av.VideoFrame):
                self._mux_video(self._video.encode(self._timed(item)))
            elif (carried := self._carriers.get(item.stream.index)) and not self._is_hidden(item):
                self._mux_other(carried[1], item)

    def finish(self) -> None:
        with self._writing():
            self._mux_video(self._video.encode(None))
            for track, carrier in self._carriers.values():
                self._mux_other(carrier, None)
                self._notes += (f"{described(track)} {note}" for note in sorted(carrier.notes))
            self._file.close()

    def close(self) -> None:
        with suppress(av.FFmpegError):
            self._file.close()

    def _muxer_options(self, first: av.VideoFrame, look: Look) -> dict[str, str]:
        if self._path.suffix.lower() in (".m2ts", ".mts"):
            return {"mpegts_m2ts_mode": "1"}
        if not self._container.is_mp4:
            # Or else sound that starts early, to prime its decoder, would delay everything.
            return {"avoid_negative_ts": "disabled"} if self._container.muxer == "matroska" else {}
        # Where a track starts is stated in the movie's units, which are by default milliseconds.
        ticks = look.time_base.denominator
        return {
            "movflags": "+faststart+write_colr" if first.color_range else "+faststart",
            "movie_timescale": str(ticks * -(-_FINE_TIMESCALE // ticks)),
        }

    def _add_video(self, first: av.VideoFrame, encoder: Encoder, look: Look) -> av.VideoStream:
        video = add_video(self._file, encoder, first, look)
        if encoder.name == "libx265" and self._container.is_mp4:
            video.codec_context.codec_tag = "hvc1"  # the only tag that Apple's players take
        if look.display_matrix:
            video.set_display_matrix(look.display_matrix)
            if not self._container.is_mp4 and self._container.muxer not in ("matroska", "webm"):
                self._notes.append("the output does not keep the input's rotation")
        return video

    def _add_other(self, track: Stream, head: Sequence[Item], *, cut: bool, lossless: bool) -> None:
        muxer = self._container.muxer
        if track.type == "attachment" and muxer == "matroska":
            self._file.add_stream_from_template(track)
        elif _metadata.is_cover(track):
            packets = (item for item in head if isinstance(item, av.Packet))
            picture = next((p for p in packets if p.stream.index == track.index), None)
            if muxer == "mp4" and picture and track.codec_context.name in ("mjpeg", "png", "bmp"):
                self._carry(track, [], lossless=lossless)
            elif not (
                muxer == "matroska"
                and picture
                and _metadata.attach_cover(track, picture, self._file)
            ):
                self._notes.append("the cover art was not kept")
        elif track.type == "attachment" or (track.type == "video" and cut):
            self._notes.append(f"{described(track)} was not kept")
        else:
            self._carry(track, self._notes, lossless=lossless)

    def _carry(self, track: Stream, notes: list[str], *, lossless: bool) -> None:
        if carrier := carrier_for(track, self._file, self._container, notes, lossless=lossless):
            self._carriers[track.index] = track, carrier

    def _note(self, note: str) -> None:
        if note not in self._notes:
            self._notes.append(note)

    def _is_hidden(self, packet: Packet) -> bool:
        """Only MP4 can hold sound from before the start, and say that it is not to be played."""
        if self._container.is_mp4 or packet.stream.type != "audio" or packet.pts is None:
            return False
        return packet.pts * packet.time_base < self._begins - _PRIMING

    def _timed(self, frame: av.VideoFrame) -> av.VideoFrame:
        assert frame.pts is not None
        assert frame.time_base is not None
        scale = frame.time_base / self._tick
        exact = frame.pts * scale - (0 if self._has_clock else self._begins / self._tick)
        pts = round(exact)
        frame.pts = self._last_pts = pts if self._last_pts is None else max(pts, self._last_pts + 1)
        if abs(frame.pts - exact) * self._tick > _NOTICEABLE:
            self._note("the output does not keep the input's variable frame rate")
        frame.time_base = self._tick
        self._durations[frame.pts] = round(frame.duration * scale)
        frame.pict_type = PictureType.NONE  # or the input's frame types bind the encoder
        return frame

    def _mux_video(self, packets: list[Packet]) -> None:
        for packet in packets:
            # Encoders forget it, and nothing else says how long the last frame is shown.
            packet.duration = self._durations.pop(packet.pts, 0)
            self._file.mux(packet)

    def _mux_other(self, carrier: Carrier, packet: "Packet | None") -> None:
        if not self._has_clock and packet is not None and packet.pts is not None:
            if (
                not carrier.has_begun
                and packet.pts * packet.time_base > self._begins + 2 * _PRIMING
            ):
                self._note("AVI cannot start sound late, so it is now early; write .mkv")
            shift(packet, -Fraction(self._begins))
        for each in carrier.packets(packet):
            self._file.mux(each)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (av.FFmpegError, ValueError) as error:
            raise failure("write", self._path, error) from error


def add_video(
    file: OutputContainer, encoder: Encoder, first: av.VideoFrame, look: Look
) -> av.VideoStream:
    """A track for frames like `first`, with their colour tags."""
    video = file.add_stream(encoder.name, look.rate, time_base=encoder.time_base)
    assert isinstance(video, av.VideoStream)
    encoder.set_up(video.codec_context, look)
    for tag in COLOUR_TAGS:
        setattr(video.codec_context, tag, getattr(first, tag))
    return video

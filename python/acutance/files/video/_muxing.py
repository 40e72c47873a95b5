"""Writes a video file that mirrors an input, with new frames."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import chain
from pathlib import Path

import av
from av.stream import Stream

from acutance.files.video._setup import Setup
from acutance.media.metadata import Likeness
from acutance.media.paths import failure, ffmpeg_name
from acutance.media.video.ffmpeg import WHOLE_TAGS, fraction
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.presentation import Presented
from acutance.media.video.reading.base import Item, Packet
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.reading.part import Part
from acutance.media.video.reading.sound import SoundForm
from acutance.media.video.reading.timeline import shift
from acutance.media.video.writing import tags
from acutance.media.video.writing.tracks import Carrier, carrier_for, described
from acutance.media.video.writing.video_track import VideoTrack

_FINE_TIMESCALE = 48_000
_PRIMING = 0.03  # seconds: a packet that a decoder needs before the first


class ContainerOutput:
    """Writes into `draft`; errors name `path`."""

    video: VideoTrack

    def __init__(self, path: Path, draft: Path, setup: Setup, warnings: list[str]) -> None:
        assert setup.container is not None
        self._path, self._setup, self._container = path, setup, setup.container
        self._warnings = warnings
        self._carriers: dict[int, tuple[Stream, Carrier]] = {}
        begins = setup.like.time
        self._begins = min(begins, 0) if self._container.has_clock else begins
        with self._writing():
            self._file = av.open(
                ffmpeg_name(draft), "w", format=self._container.muxer, **WHOLE_TAGS
            )

    def start(self, part: Part, head: Sequence[Item]) -> None:
        """`head` is what came before the first frame."""
        setup, source = self._setup, part.source
        with self._writing():
            self._file.container_options.update(self._muxer_options(setup.like, setup.params))
            if isinstance(source, ContainerInput):
                self._mirror(source, part, head)
            else:
                self._add_video()
            self._file.start_encoding()

    def write(self, item: "Presented | Packet") -> None:
        with self._writing():
            if isinstance(item, Presented):
                self._file.mux(self.video.encode(item))
            elif (carried := self._carriers.get(item.stream.index)) and not self._is_hidden(item):
                self._mux_other(carried[1], item)

    def write_encoded(self, pictures: Iterable[Packet], others: Iterator[Packet]) -> None:
        """In place of `write` and `finish`, for what several encoders like this one have made."""
        other, last_dts = next(others, None), -math.inf
        for packet in pictures:
            packet.stream, packet.time_base = self.video.stream, self.video.tick
            # Each encoder guesses how long before its first frame its decoding starts.
            packet.dts = last_dts = int(max(packet.dts or 0, last_dts + 1))
            packet.pts = max(packet.pts or 0, packet.dts)
            while other is not None and _is_due(other, packet.dts * self.video.tick):
                self.write(other)
                other = next(others, None)
            with self._writing():
                self._file.mux(packet)
        for packet in chain([] if other is None else [other], others):
            self.write(packet)
        self.finish()

    def finish(self) -> None:
        with self._writing():
            self._file.mux(self.video.encode(None))
            for track, carrier in self._carriers.values():
                self._mux_other(carrier, None)
                self._warnings += (
                    f"{described(track)} {each}" for each in sorted(carrier.warnings)
                )
            self._file.close()

    def close(self) -> None:
        with suppress(av.FFmpegError):
            self._file.close()

    def _muxer_options(self, first: av.VideoFrame, params: StreamParameters) -> dict[str, str]:
        if self._path.suffix.lower() in (".m2ts", ".mts"):
            return {"mpegts_m2ts_mode": "1"}
        if not self._container.is_mp4:
            # Or else sound that starts early, to prime its decoder, would delay everything.
            return {"avoid_negative_ts": "disabled"} if self._container.muxer == "matroska" else {}
        # Where a track starts is stated in the movie's units, which are by default milliseconds.
        ticks = params.time_base.denominator
        return {
            "movflags": "+faststart+write_colr" if first.color_range else "+faststart",
            "movie_timescale": str(ticks * -(-_FINE_TIMESCALE // ticks)),
        }

    def _mirror(self, source: ContainerInput, part: Part, head: Sequence[Item]) -> None:
        tracks, setup = source.container, self._setup
        self._first_picture = part.zero + Fraction(setup.like.time)  # by the input's clock
        tags.copy_tags(tracks, self._file, self._container)
        tags.copy_chapters(tracks, self._file, self._container, part.excerpt, self._warnings)
        for track in tracks.streams:
            if track.index == source.track.index:
                self._add_video()
                tags.copy_labels(track, self.video.stream, reencoded=True)
            elif not tags.is_remade(track, tracks, self._container):
                self._add_other(track, head, cut=part.is_cut_out)
        if part.is_cut_out:
            skipped = self._first_picture - source.pictures_start
            rate = source.nominal_rate
            tags.advance_timecodes(self._file, round(skipped * rate), rate)

    def _add_video(self) -> None:
        setup = self._setup
        assert setup.encoder is not None
        self.video = VideoTrack(
            self._file, self._container, setup.encoder, setup.like, setup.params
        )

    def _add_other(self, track: Stream, head: Sequence[Item], *, cut: bool) -> None:
        muxer = self._container.muxer
        if self._setup.job.likeness is Likeness.UNKNOWN and tags.may_show_pictures(track):
            reason = "it may show what the function changed"
            self._warnings.append(f"{described(track)} was not kept, since {reason}")
        elif track.type == "attachment" and muxer == "matroska":
            self._file.add_stream_from_template(track)
        elif tags.is_cover(track):
            packets = (item for item in head if isinstance(item, av.Packet))
            picture = next((p for p in packets if p.stream.index == track.index), None)
            if muxer == "mp4" and picture and track.codec_context.name in ("mjpeg", "png", "bmp"):
                self._carry(track, [])
            elif not (
                muxer == "matroska" and picture and tags.attach_cover(track, picture, self._file)
            ):
                self._warnings.append("the cover art was not kept")
        elif track.type == "attachment" or (track.type == "video" and cut):
            self._warnings.append(f"{described(track)} was not kept")
        else:
            self._carry(track, self._warnings)

    def _carry(self, track: Stream, warnings: list[str]) -> None:
        setup = self._setup
        lossless = setup.encoder is not None and setup.encoder.is_lossless

        def forms() -> list[SoundForm]:
            return setup.sound_forms.get(track.index, [])

        start = (track.start_time or 0) * (fraction(track.time_base) or 0)
        starts_late = start > self._first_picture + 2 * _PRIMING
        if carrier := carrier_for(
            track,
            self._file,
            self._container,
            warnings,
            forms,
            lossless=lossless,
            starts_late=starts_late,
        ):
            self._carriers[track.index] = track, carrier

    def _is_hidden(self, packet: Packet) -> bool:
        """Only MP4 can hold sound from before the start, and say that it is not to be played."""
        if self._container.is_mp4 or packet.stream.type != "audio" or packet.pts is None:
            return False
        return packet.pts * packet.time_base < self._begins - _PRIMING

    def _mux_other(self, carrier: Carrier, packet: "Packet | None") -> None:
        if not self._container.has_clock and packet is not None and packet.pts is not None:
            shift(packet, -Fraction(self._begins))
        for each in carrier.packets(packet):
            self._file.mux(each)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (av.FFmpegError, ValueError) as error:
            raise failure("write", self._path, error) from error


def _is_due(packet: Packet, seconds: Fraction) -> bool:
    return packet.dts is None or packet.dts * packet.time_base <= seconds

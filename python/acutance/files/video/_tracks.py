"""Carries the tracks that are not sharpened over into the output."""

import io
from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction

import av
from av.container import OutputContainer
from av.rational import AVRational
from av.stream import Stream
from av.subtitles.stream import SubtitleStream

from acutance.files.video._containers import Container
from acutance.files.video._input import Packet
from acutance.files.video._metadata import copy_labels

_OPUS_RATE = 48_000
_BITS_A_SECOND_PER_CHANNEL = 96_000
_MILLISECOND = Fraction(1, 1000)


class Carrier(ABC):
    """Turns one track's packets into the output's."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._last_dts: int | None = None
        self.is_damaged = False

    def packets(self, packet: "Packet | None") -> Iterator[Packet]:
        """None ends the track."""
        try:
            converted = self._convert(packet)
        except av.InvalidDataError:
            self.is_damaged = True
            return
        for each in converted:
            each.stream = self._stream
            self._keep_rising(each)
            yield each

    @abstractmethod
    def _convert(self, packet: "Packet | None") -> list[Packet]: ...

    def _keep_rising(self, packet: Packet) -> None:
        """Muxers refuse a timestamp that repeats, which real files have."""
        if packet.dts is None or self._stream.time_base is None:
            return
        if packet.time_base != self._stream.time_base:
            packet.rescale_ts(AVRational(*self._stream.time_base.as_integer_ratio()))
        if self._last_dts is not None and packet.dts <= self._last_dts:
            packet.dts = self._last_dts + 1
            packet.pts = max(packet.pts or 0, packet.dts)
        self._last_dts = packet.dts


def carrier_for(
    track: Stream,
    output: OutputContainer,
    container: Container,
    notes: list[str],
    *,
    lossless: bool,
) -> Carrier | None:
    """Adds a sound, subtitle or further video track to the output, or says in `notes` why not."""
    name = described(track)
    if _fits(track, container):
        if track.type == "video":
            notes.append(f"{name} was copied, and not sharpened")
        return _Copy(track, output)
    if isinstance(track, av.AudioStream) and track.codec_context and container.audio:
        codec = (lossless and container.lossless_audio) or container.audio
        notes.append(f"{name} was converted to {codec} to fit the container")
        return _Sound(track, output, codec)
    is_text = track.codec_context and track.codec_context.codec.text_sub
    if isinstance(track, SubtitleStream) and is_text and container.subtitles:
        notes.append(f"{name} was converted to {container.subtitles} to fit the container")
        return _Subtitles(track, output, container.subtitles)
    notes.append(f"{name} was not kept")
    return None


def described(track: Stream) -> str:
    codec = _codec_of(track) or getattr(track, "name", None) or track.metadata.get("handler_name")
    return f"{track.type} track {track.index}" + (f" ({codec!r})" if codec else "")


def _codec_of(track: Stream) -> str | None:
    return track.codec_context.codec.canonical_name if track.codec_context else None


def _fits(track: Stream, container: Container) -> bool:
    if track.type == "data":
        return False
    if track.type != "video" and _codec_of(track) not in (container.copyable or [_codec_of(track)]):
        return False
    if container.copyable == ():
        return False
    # A muxer only tells for certain when it writes its header.
    try:
        with av.open(io.BytesIO(), "w", format=container.muxer) as trial:
            trial.add_stream_from_template(track, opaque=True)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True


class _Copy(Carrier):
    def __init__(self, track: Stream, output: OutputContainer) -> None:
        super().__init__(output.add_stream_from_template(track, opaque=True))
        copy_labels(track, self._stream)

    def _convert(self, packet: "Packet | None") -> list[Packet]:
        return [] if packet is None else [packet]


class _Sound(Carrier):
    def __init__(self, track: av.AudioStream, output: OutputContainer, codec: str) -> None:
        encoder = av.Codec(codec, "w")
        rates = encoder.audio_rates
        rate = track.rate if not rates or track.rate in rates else _OPUS_RATE
        stream = output.add_stream(codec, rate=rate)
        assert isinstance(stream, av.AudioStream)
        # By count: encoders refuse a layout that names no positions, as in many WAV and AVI files.
        stream.layout = av.AudioLayout(f"{track.layout.nb_channels}c")
        stream.bit_rate = _BITS_A_SECOND_PER_CHANNEL * track.layout.nb_channels
        deep = [each for each in encoder.audio_formats or [] if each.name.startswith("s32")]
        if deep and track.format.bits > 16:
            stream.format = deep[0]
        copy_labels(track, stream, reencoded=True)
        super().__init__(stream)
        self._track, self._encoder = track, stream

    def _convert(self, packet: "Packet | None") -> list[Packet]:
        frames: list[av.AudioFrame | None] = list(self._track.decode(packet))
        if packet is None:
            frames.append(None)
        return [encoded for frame in frames for encoded in self._encoder.encode(frame)]


class _Subtitles(Carrier):
    def __init__(self, track: SubtitleStream, output: OutputContainer, codec: str) -> None:
        stream = output.add_stream(codec, time_base=_MILLISECOND)
        assert isinstance(stream, SubtitleStream)
        self._decoder, self._encoder = track.codec_context, stream.codec_context
        self._decoder.open(strict=False)
        self._encoder.subtitle_header = self._decoder.subtitle_header
        copy_labels(track, stream, reencoded=True)
        super().__init__(stream)

    def _convert(self, packet: "Packet | None") -> list[Packet]:
        cue = packet and self._decoder.decode2(packet)
        if packet is None or not cue:  # MP4 fills the gaps between cues with empty ones
            return []
        encoded = self._encoder.encode_subtitle(cue)
        encoded.time_base = packet.time_base
        encoded.pts, encoded.dts, encoded.duration = packet.pts, packet.pts, packet.duration
        return [encoded]

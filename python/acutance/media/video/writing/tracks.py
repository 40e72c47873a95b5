"""Carries the tracks that are not sharpened into the output: copied, or else converted."""

import io
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import av
from av.audio.codeccontext import AudioCodecContext
from av.container import OutputContainer
from av.rational import AVRational
from av.stream import Stream
from av.subtitles.stream import SubtitleStream

from acutance.media.video.containers import Container
from acutance.media.video.reading.base import Packet
from acutance.media.video.reading.sound import SoundForm, TrackDecoder, may_change
from acutance.media.video.writing.tags import copy_labels

_MILLISECOND = Fraction(1, 1000)


USUAL_RATE = 48_000
BITS_A_SECOND_PER_CHANNEL = 96_000
# Rounded timestamps wander by this many seconds, and anything more is a gap in the sound.
_JITTER = 0.02
_BROADCASTS = "mpegts", "mpeg", "flv", "hls", "wtv"
_STANDARD_LAYOUTS = "mono", "stereo", "3.0", "4.0", "5.0", "5.1", "7.1"


class Carrier(ABC):
    """Turns one track's packets into the output's."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._last_dts: int | None = None
        self.warnings: set[str] = set()

    def packets(self, packet: "Packet | None") -> Iterator[Packet]:
        """None ends the track."""
        try:
            converted = self._convert(packet)
        except av.InvalidDataError:
            self.warnings.add("is damaged, and has gaps")
            return
        for each in converted:
            each.stream = self._stream
            self._keep_rising(each)
            yield each

    @abstractmethod
    def _convert(self, packet: "Packet | None") -> list[Packet]: ...

    def _keep_rising(self, packet: Packet) -> None:
        """Muxers refuse a timestamp that repeats, which real files have."""
        if packet.dts is None or not (tick := self._stream.time_base):
            return
        if packet.time_base != tick:
            packet.rescale_ts(AVRational(tick.numerator, tick.denominator))
        if self._last_dts is not None and packet.dts <= self._last_dts:
            packet.dts = self._last_dts + 1
            packet.pts = max(packet.pts or 0, packet.dts)
        self._last_dts = packet.dts


class Copy(Carrier):
    def __init__(self, track: Stream, output: OutputContainer) -> None:
        super().__init__(output.add_stream_from_template(track, opaque=True))
        copy_labels(track, self._stream)

    def _convert(self, packet: "Packet | None") -> list[Packet]:
        return [] if packet is None else [packet]


class Subtitles(Carrier):
    def __init__(self, track: SubtitleStream, output: OutputContainer, codec: str) -> None:
        stream = output.add_stream(codec, time_base=_MILLISECOND)
        assert isinstance(stream, SubtitleStream)
        self._decoder, self._encoder = track.codec_context, stream.codec_context
        self._decoder.open(strict=False)
        self._encoder.subtitle_header = self._decoder.subtitle_header
        copy_labels(track, stream, reencoded=True)
        super().__init__(stream)
        self._one_at_a_time = codec == "mov_text"
        self._held: list[Packet] = []

    def _convert(self, packet: "Packet | None") -> list[Packet]:
        if packet is None:
            return self._held
        cue = self._decoder.decode2(packet)
        if not cue:  # MP4 fills the gaps between cues with empty ones
            return []
        encoded = self._encoder.encode_subtitle(cue)
        encoded.time_base = packet.time_base
        encoded.pts, encoded.dts, encoded.duration = packet.pts, packet.pts, packet.duration
        if not self._one_at_a_time:
            return [encoded]
        # A cue would have to wait for the one before, so that one ends early instead.
        due, self._held = self._held, [encoded]
        for earlier in due:
            if (earlier.duration or 0) > (room := (packet.pts or 0) - (earlier.pts or 0)):
                earlier.duration = max(room, 1)
                self.warnings.add("has overlapping cues, which were shortened")
        return due


class SoundTranscoder(Carrier):
    """It has every speaker and the highest rate of any of the `forms` that the track takes."""

    def __init__(
        self,
        track: av.AudioStream,
        output: OutputContainer,
        codec: str,
        forms: Sequence[SoundForm],
        *,
        has_clock: bool,
    ) -> None:
        """In a container that has no clock, silence stands for a late start and for gaps."""
        encoder, source = av.Codec(codec, "w"), track.codec_context
        layouts = [av.AudioLayout(each.layout) for each in forms] or [source.layout]
        # A track of a broadcast that never begins has neither a rate nor a format.
        rate = max((each.rate for each in forms), default=source.rate)
        rate = rate if rate and rate in (encoder.audio_rates or [rate]) else USUAL_RATE
        stream = output.add_stream(codec, rate=rate)
        assert isinstance(stream, av.AudioStream)
        super().__init__(stream)
        target = stream.codec_context
        deep = [each for each in encoder.audio_formats or [] if each.name.startswith("s32")]
        if deep and source.format and source.format.bits > 16:
            target.format = deep[0]
        target.layout = layout_for(layouts, target)
        target.bit_rate = BITS_A_SECOND_PER_CHANNEL * target.layout.nb_channels
        if target.layout.nb_channels < max(each.nb_channels for each in layouts):
            self.warnings.add(f"was mixed down to {target.layout.name}")
        copy_labels(track, stream, reencoded=True)

        self._decoder, self._encoder = TrackDecoder(track), stream
        self._form: object = None
        self._resampler: av.AudioResampler | None = None
        self._next_pts, self._has_clock = None if has_clock else 0, has_clock

    def _convert(self, packet: "Packet | None") -> list[Packet]:
        frames = [each for frame in self._decoder.decode(packet) for each in self._resampled(frame)]
        if packet is None:
            frames += self._flushed()
        stamped = (each for frame in frames for each in self._stamped(frame))
        packets = [each for frame in stamped for each in self._encoder.encode(frame)]
        if packet is None:
            packets += self._encoder.encode(None)
        return packets

    def _resampled(self, frame: av.AudioFrame) -> list[av.AudioFrame]:
        """A broadcast changes its layout and rate at will, and a resampler takes only one."""
        earlier = []
        form = frame.format.name, frame.layout.name, frame.rate
        if form != self._form or self._resampler is None:
            earlier, self._form, wanted = self._flushed(), form, self._encoder.codec_context
            self._resampler = av.AudioResampler(wanted.format, wanted.layout, wanted.rate)
        return earlier + self._resampler.resample(frame)

    def _flushed(self) -> list[av.AudioFrame]:
        return [] if self._resampler is None else self._resampler.resample(None)

    def _stamped(self, frame: av.AudioFrame) -> Iterator[av.AudioFrame]:
        stated = None if frame.time is None else round(frame.time * frame.rate)
        pts = self._next_pts
        if pts is None or (stated is not None and stated - pts > _JITTER * frame.rate):
            if pts is not None and stated and not self._has_clock:
                yield from _silence_like(frame, range(pts, stated))
            pts = stated or 0
        frame.pts, frame.time_base = pts, Fraction(1, frame.rate)
        self._next_pts = pts + frame.samples
        yield frame


def _silence_like(frame: av.AudioFrame, samples: range) -> Iterator[av.AudioFrame]:
    for start in samples[:: frame.rate]:
        length = min(frame.rate, samples.stop - start)
        silence = av.AudioFrame(frame.format.name, frame.layout.name, length)
        silence.rate, silence.pts, silence.time_base = frame.rate, start, Fraction(1, frame.rate)
        for plane in silence.planes:
            plane.update(bytes(plane.buffer_size))
        yield silence


def layout_for(sources: Sequence[av.AudioLayout], target: AudioCodecContext) -> av.AudioLayout:
    """The smallest that the encoder takes and that drops no speaker; a source's own, if it can."""
    # Many WAV and AVI files name no positions, and get the usual ones for their count.
    own = [
        av.AudioLayout(f"{each.nb_channels}c")
        if each.name.endswith("channels") and each.nb_channels in range(1, 9)
        else each
        for each in sources
        if each.nb_channels
    ] or [av.AudioLayout("stereo")]  # for a track that never begins
    needed = set().union(*(_speakers(each) for each in own if each.nb_channels > 1))
    # AAC takes any other too, but describes it in a way that many players cannot read.
    names = [*([] if target.name == "aac" else (each.name for each in own)), *_STANDARD_LAYOUTS]
    least = max(each.nb_channels for each in own)
    fitting = (
        name
        for name in names
        if (each := av.AudioLayout(name)).nb_channels >= least and needed <= _speakers(each)
    )
    for name in *fitting, *reversed(_STANDARD_LAYOUTS):
        trial = av.CodecContext.create(target.name, "w")
        assert isinstance(trial, AudioCodecContext)
        try:
            trial.sample_rate, trial.format = target.rate, target.format
            trial.layout = av.AudioLayout(name)
            trial.open()
        except (av.FFmpegError, ValueError):
            continue
        return av.AudioLayout(name)
    return sources[0]


def _speakers(layout: av.AudioLayout) -> set[str]:
    """One pair of surround speakers is the same whether it is called side or back."""
    names = {each.name for each in layout.channels}
    return names if {"SL", "BL"} <= names else {{"SL": "BL", "SR": "BR"}.get(n, n) for n in names}


def carrier_for(
    track: Stream,
    output: OutputContainer,
    container: Container,
    warnings: list[str],
    forms: Callable[[], list[SoundForm]],
    *,
    lossless: bool,
    starts_late: bool,
) -> Carrier | None:
    """Adds a sound, subtitle or further video track to the output, or warns why not.

    `forms` gives all that a sound track takes, at the cost of a pass over the file.
    """
    name = described(track)
    needs_silence = starts_late and not container.has_clock and track.type == "audio"
    fits = _fits(track, container) and not needs_silence
    is_changeable = isinstance(track, av.AudioStream) and may_change(track)
    # Only in a broadcast does a track's header say less than its packets.
    is_broadcast = track.container.format.name in _BROADCASTS
    taken = forms() if is_changeable and (is_broadcast or not fits) else []
    change = _change_in(taken, track, container) if fits else None
    if fits and not change:
        if track.type == "video":
            warnings.append(f"{name} was copied, and not sharpened")
        return Copy(track, output)
    if isinstance(track, av.AudioStream) and track.codec_context and container.audio:
        codec = (lossless and container.lossless_audio) or container.audio
        reason = f", since its {change} changes midway" if change else " to fit the container"
        warnings.append(f"{name} was converted to {codec}{reason}")
        return SoundTranscoder(track, output, codec, taken, has_clock=container.has_clock)
    is_text = track.codec_context and track.codec_context.codec.text_sub
    if isinstance(track, SubtitleStream) and is_text and container.subtitles:
        warnings.append(f"{name} was converted to {container.subtitles} to fit the container")
        return Subtitles(track, output, container.subtitles)
    warnings.append(f"{name} was not kept")
    return None


def _change_in(forms: Sequence[SoundForm], track: Stream, container: Container) -> str | None:
    """What a copy under the track's one header would get wrong."""
    if not forms or not isinstance(track, av.AudioStream):
        return None
    stated = track.codec_context
    changes = {"codec": any(each.codec != _codec_of(track) for each in forms)}
    if container.muxer != "mpegts":  # which states nothing more
        counts = {av.AudioLayout(each.layout).nb_channels for each in forms}
        changes["number of channels"] = counts != {stated.layout.nb_channels}
        changes["rate"] = any(each.rate != stated.rate for each in forms)
    return next((what for what in changes if changes[what]), None)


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
    if container.copyable == () or (container.muxer, _codec_of(track)) == ("avi", "vorbis"):
        return False
    # A muxer only tells for certain when it writes its header.
    try:
        with av.open(io.BytesIO(), "w", format=container.muxer) as trial:
            trial.add_stream_from_template(track, opaque=True)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True

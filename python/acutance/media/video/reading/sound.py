"""Decodes sound, whose channels, rate and even codec may change midway."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import av
from av.audio.codeccontext import AudioCodecContext

from acutance.media.video.reading.base import Packet

_AAC_SAMPLES = 1024


# The codecs that a broadcast may change between, by how their packets start.
_SYNC_WORDS = {
    "aac": rb"\xff[\xf0\xf1\xf8\xf9]",
    "aac_latm": rb"\x56[\xe0-\xff]",
    "ac3": rb"\x0b\x77...[\x00-\x57]",
    "eac3": rb"\x0b\x77...[\x58-\x87]",
    "mp2": rb"\xff[\xf4\xf5\xfc\xfd]",
    "mp3": rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",
    "dts": rb"\x7f\xfe\x80\x01",
}
# Each packet of these says itself what channels and rate it has.
_CHANGEABLE = (*_SYNC_WORDS, "truehd", "pcm_bluray", "pcm_dvd")
_FEWEST_FRAMES = 4  # of a form; fewer are damage


class SoundForm(NamedTuple):
    codec: str | None  # None if its packets need a header of their own
    rate: int
    layout: str


class Sound(NamedTuple):
    """One packet, decoded and as it came. Several outputs share `samples`."""

    time: float
    form: SoundForm
    samples: av.AudioFrame
    packet: bytes | None


class TrackDecoder:
    """PyAV keeps a track's first decoder, whatever a broadcast goes on with."""

    def __init__(self, track: av.AudioStream) -> None:
        self.context = track.codec_context
        self._may_change = track.container.format.name in ("mpegts", "hls")
        self._may_change &= self.context.codec.canonical_name in _SYNC_WORDS

    def decode(self, packet: "Packet | None") -> list[av.AudioFrame]:
        if packet is not None and self._may_change:
            start = bytes(memoryview(packet)[:6])
            codec = next(
                (name for name, sync in _SYNC_WORDS.items() if re.match(sync, start, re.S)), None
            )
            if codec not in (None, self.context.codec.canonical_name):
                other = av.CodecContext.create(codec, "r")
                assert isinstance(other, AudioCodecContext)
                frames, self.context = other.decode(packet), other  # unless it was only damage
                return frames
        return self.context.decode(packet)


def forms_in(packets: Iterable[Packet]) -> dict[int, list[SoundForm]]:
    """Of each track that `may_change`, in the order in which they come."""
    decoders: dict[int, TrackDecoder] = {}
    counts: defaultdict[int, Counter[SoundForm]] = defaultdict(Counter)
    for packet in packets:
        track = packet.stream
        if isinstance(track, av.AudioStream) and may_change(track):
            decoder = decoders.get(track.index) or decoders.setdefault(
                track.index, TrackDecoder(track)
            )
            with suppress(av.FFmpegError):
                for frame in decoder.decode(packet):
                    codec = decoder.context.codec.canonical_name
                    counts[track.index][SoundForm(codec, frame.rate, frame.layout.name)] += 1
    return {
        index: [form for form in seen if seen[form] >= _FEWEST_FRAMES]
        for index, seen in counts.items()
    }


def may_change(track: av.AudioStream) -> bool:
    return bool(track.codec_context) and track.codec_context.codec.canonical_name in _CHANGEABLE


class SoundDecoder:
    """For a live source: it gives sound in a form that outlasts the connection."""

    def __init__(self, track: av.AudioStream) -> None:
        self.index = track.index
        self._decoder = TrackDecoder(track)
        self.form = _form_of(self._decoder.context)
        self._next: float | None = None

    def sounds(self, packet: Packet) -> list[Sound]:
        """Damage leaves a gap."""
        try:
            frames = self._decoder.decode(packet)
        except av.FFmpegError:
            return []
        form = _form_of(self._decoder.context)
        data = _payload(packet, form, frames[0].samples) if len(frames) == 1 else None
        sounds = []
        for frame in frames:
            time = self._next if frame.pts is None else float(frame.pts * packet.time_base)
            frame.pts, frame.time_base = None, Fraction(1, frame.rate)  # as a resampler's are
            if time is not None:
                self._next = time + frame.samples / frame.rate
                sounds.append(Sound(time, form, frame, data))
        return sounds


def _form_of(decoder: AudioCodecContext) -> SoundForm:
    """A track of a broadcast that has not begun yet has neither a rate nor channels."""
    name, channels = decoder.codec.canonical_name, decoder.layout.nb_channels
    is_plain = decoder.rate and 1 <= channels <= 2 and (name != "aac" or decoder.profile == "LC")
    layout = {0: "stereo", 1: "mono", 2: "stereo"}.get(channels, decoder.layout.name)
    return SoundForm(name if is_plain else None, decoder.rate, layout)


def _payload(packet: Packet, form: SoundForm, samples: int) -> bytes | None:
    data = bytes(packet)
    if form.codec != "aac":
        return data
    if samples != _AAC_SAMPLES:
        return None
    is_adts = len(data) > 9 and data[0] == 0xFF and data[1] & 0xF6 == 0xF0  # as MPEG-TS has it
    return data[7 if data[1] & 1 else 9 :] if is_adts else data

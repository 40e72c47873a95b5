"""Carries a live source's sound: copied where the output can hold it, and otherwise converted."""

from collections import deque
from fractions import Fraction
from typing import NamedTuple

import av
from av.audio.codeccontext import AudioCodecContext
from av.codec.context import Flags

from acutance.live.streaming._packets import SOUND, CodedPacket, dummy_muxer
from acutance.media.video.reading.sound import Sound, SoundForm
from acutance.media.video.writing.tracks import BITS_A_SECOND_PER_CHANNEL, USUAL_RATE, layout_for

_G711 = ("pcm_mulaw", "pcm_alaw")
# For each muxer. The first is what any other is converted to.
_HELD = {
    "mp4": ("aac",),
    "mov": ("aac",),
    "matroska": ("aac", "opus"),
    "webm": ("opus",),
    "rtsp": ("aac", "opus", *_G711),
    "flv": ("aac",),
}
_ENCODERS = {"opus": "libopus"}
_JITTER = 0.002  # seconds, as of timestamps that were rounded
_LONGEST_OVERLAP = 0.1
# About ten minutes' worth. A longer gap gets no more, spread out.
_MOST_SILENT_PACKETS = 30_000


class SoundPacket(NamedTuple):
    """A packet of sound, in an output's own codec."""

    time: float
    data: bytes
    samples: int


class SoundEncoder:
    """Makes one track of all the sound that comes, whatever form it changes to.

    Only codecs whose header follows from the rate and the layout are copied. So our own encoder's
    header fits the source's packets, and its packets can stand between them.
    """

    def __init__(self, first: SoundForm, muxer: str) -> None:
        held = _HELD[muxer]
        self.form = first if first.codec in held else SoundForm(held[0], USUAL_RATE, first.layout)
        self._dummy_muxer = dummy_muxer()
        codec = str(self.form.codec)
        template = self._dummy_muxer.add_stream(_ENCODERS.get(codec, codec), self.form.rate)
        assert isinstance(template, av.AudioStream)
        self.template, context = template, template.codec_context
        context.layout = layout_for([av.AudioLayout(first.layout)], context)
        context.bit_rate = BITS_A_SECOND_PER_CHANNEL * context.layout.nb_channels
        context.flags |= Flags.global_header
        self.channels = context.layout.nb_channels
        self._dummy_muxer.start_encoding()
        self._frame_size = context.frame_size or self.form.rate // 50
        self.silence = _silence(context, self._frame_size)

        self._resampler: tuple[object, av.AudioResampler] | None = None
        self._waiting = av.AudioFifo()
        self._taken = self._encoded = 0  # samples
        # From which sample on the source's clock is how far ahead of their count.
        self._offsets: deque[tuple[int, float]] = deque()

    def packets(self, sound: Sound) -> list[SoundPacket]:
        if sound.packet is not None and sound.form == self.form:
            return [SoundPacket(sound.time, sound.packet, sound.samples.samples)]
        self._offsets.append((self._taken, sound.time - self._taken / self.form.rate))
        for frame in self._resampled(sound.samples):
            frame.pts = None
            self._waiting.write(frame)
            self._taken += frame.samples
        packets = []
        while (whole := self._waiting.read(self._frame_size)) is not None:
            whole.pts, whole.time_base = self._encoded, Fraction(1, self.form.rate)
            self._encoded += whole.samples
            packets += [self._packet(p.pts or 0, bytes(p)) for p in self.template.encode(whole)]
        return packets

    def close(self) -> None:
        self._dummy_muxer.close()

    def _packet(self, position: int, data: bytes) -> SoundPacket:
        while len(self._offsets) > 1 and self._offsets[1][0] <= position:
            self._offsets.popleft()
        return SoundPacket(position / self.form.rate + self._offsets[0][1], data, self._frame_size)

    def _resampled(self, frame: av.AudioFrame) -> list[av.AudioFrame]:
        kind = frame.format.name, frame.layout.name, frame.rate
        if self._resampler is None or self._resampler[0] != kind:
            wanted = self.template.codec_context
            self._resampler = kind, av.AudioResampler(wanted.format, wanted.layout, wanted.rate)
        return self._resampler[1].resample(frame)


class SoundTrack:
    """Stamps packets with their own times, counted from `origin`.

    Gaps are filled with silence, since many players only count samples.
    """

    def __init__(self, encoder: SoundEncoder, origin: float) -> None:
        self._rate, self._silence = encoder.form.rate, encoder.silence
        self._origin = origin
        self._last = -1  # all in samples
        self._next = 0
        self._counted = 0

    def place(self, packet: SoundPacket) -> list[CodedPacket]:
        start = round((packet.time - self._origin) * self._rate)
        if abs(start - self._next) <= _JITTER * self._rate:
            start = self._next
        if start < max(self._next - _LONGEST_OVERLAP * self._rate, 0):
            return []
        packets = self._silence_until(start)
        return [*packets, self._coded(packet, max(start, self._last + 1))]

    def _silence_until(self, start: int) -> list[CodedPacket]:
        length, begins = self._silence.samples, self._next
        # A segment's first packet follows one that ended within it.
        if start - begins <= (length if self._last < 0 else length / 2):
            return []
        missing = round((start - self._counted) / length)
        count = min(missing, _MOST_SILENT_PACKETS, 2 * (start - begins) // length)
        packets = [
            self._coded(self._silence, begins + (start - begins) * n // count) for n in range(count)
        ]
        if missing > _MOST_SILENT_PACKETS:
            self._counted = start
        return packets

    def _coded(self, packet: SoundPacket, start: int) -> CodedPacket:
        self._last, self._next = start, start + packet.samples
        self._counted += packet.samples
        return CodedPacket(
            SOUND, packet.data, Fraction(1, self._rate), start, start, packet.samples
        )


def _silence(like: AudioCodecContext, samples: int) -> SoundPacket:
    encoder = av.CodecContext.create(like.name, "w")
    assert isinstance(encoder, AudioCodecContext)
    encoder.sample_rate, encoder.layout, encoder.format = like.rate, like.layout, like.format
    frame = av.AudioFrame(like.format.name, like.layout.name, samples)
    frame.sample_rate = like.rate
    for plane in frame.planes:
        plane.update(bytes(plane.buffer_size))
    packets = [packet for _ in range(4) for packet in encoder.encode(frame)]
    return SoundPacket(0, bytes(packets[-1]), samples)

"""A live source's sound, in a form that outlasts its connection."""

from typing import NamedTuple

import av
from av.audio.codeccontext import AudioCodecContext

from acutance.files.video.reading._base import Packet

_AAC_SAMPLES = 1024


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


class SoundDecoder:
    def __init__(self, track: av.AudioStream) -> None:
        self.index = track.index
        self._decoder = track.codec_context
        self.form = _form_of(self._decoder)
        self._next: float | None = None

    def sounds(self, packet: Packet) -> list[Sound]:
        """Damage leaves a gap."""
        try:
            frames = self._decoder.decode(packet)
        except av.FFmpegError:
            return []
        form = _form_of(self._decoder)
        data = _payload(packet, form, frames[0].samples) if len(frames) == 1 else None
        sounds = []
        for frame in frames:
            time = self._next if frame.pts is None else float(frame.pts * packet.time_base)
            frame.pts = None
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

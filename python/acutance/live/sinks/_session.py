"""One connection of a push."""

import time
from typing import NamedTuple

from acutance.live.sinks._send_queue import SendQueue
from acutance.live.streaming._packets import CodedPacket
from acutance.live.streaming._sound import SoundEncoder, SoundPacket, SoundTrack


class Programme(NamedTuple):
    """What a server is told as it connects, so another needs a new connection."""

    tracks: bytes
    sound: SoundEncoder | None
    origin: float  # the stream's time at which the video's timestamps start


class Session:
    """What is sent on one connection. It begins with a key frame, at the time zero."""

    def __init__(self, programme: Programme, muxer: str) -> None:
        self.programme, self.began = programme, time.perf_counter()
        self.is_skipping = True
        self._first_dts: int | None = None
        self._track: SoundTrack | None = None
        self._silent_until = 0.0
        sound = programme.sound
        self._packet_seconds = sound.silence.samples / sound.form.rate if sound else 0
        # FFmpeg's interleaver keeps back one packet, and so does its RTP packer for AAC.
        self._held = 2 if sound and sound.form.codec == "aac" and muxer == "rtsp" else 1
        self.queue = SendQueue(self._held * self._packet_seconds)

    def add(self, item: CodedPacket | SoundPacket, since: float) -> None:
        if isinstance(item, SoundPacket):
            self.queue.sound.add(item, item.time, since)
        elif item.is_key or not self.is_skipping:
            self.is_skipping = False
            self.queue.pictures.add(item, self._time_of(item), since)

    def due_by(self, now: float) -> list[CodedPacket]:
        packets = []
        while self.queue.next_due < now:
            item = self.queue.take()
            if isinstance(item, CodedPacket):
                packets += self._picture(item)
            elif self._track and item.time > self._silent_until:
                packets += self._track.place(item)
        return packets

    def _picture(self, coded: CodedPacket) -> list[CodedPacket]:
        opening = []
        if self._first_dts is None:
            self._first_dts = coded.dts
            opening = self._begin_sound(self._time_of(coded))
        first = self._first_dts
        return [*opening, coded._replace(pts=coded.pts - first, dts=coded.dts - first)]

    def _begin_sound(self, origin: float) -> list[CodedPacket]:
        """With silence, since MediaMTX takes the first packets of the tracks for simultaneous."""
        if (encoder := self.programme.sound) is None:
            return []
        self._track = track = SoundTrack(encoder, origin)
        times = [origin + count * self._packet_seconds for count in range(self._held + 1)]
        self._silent_until = times[-1] + self._packet_seconds / 2
        return [packet for at in times for packet in track.place(encoder.silence._replace(time=at))]

    def _time_of(self, coded: CodedPacket) -> float:
        return self.programme.origin + float(coded.dts * coded.tick)

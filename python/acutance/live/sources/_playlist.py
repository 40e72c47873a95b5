"""Remembers what a live playlist has given, since a new connection starts some segments back."""

import math
import zlib
from collections import deque
from collections.abc import Iterable, Iterator

from acutance.media.video.reading.base import Packet

_KEY_FRAMES_KNOWN = 4096  # hours of them


class Progress:
    def __init__(self) -> None:
        self._key_frames: deque[tuple[int | None, int]] = deque(maxlen=_KEY_FRAMES_KNOWN)
        self._reached: dict[str, float] = {}  # for video and for audio, in seconds
        self._last_key_frame = -math.inf
        self.repeats = 0  # frames that are only decoded for the sake of later ones

    def new_among(self, packets: Iterable[Packet]) -> Iterator[Packet]:
        """A restarted encoder's times come round again too, so its pictures must also be known."""
        reached, resume_at = dict(self._reached), self._last_key_frame
        undecided: list[Packet] | None = []
        self.repeats = 0
        for arrived in packets:
            batch = [arrived]
            if undecided is not None:
                undecided.append(arrived)
                if arrived.stream.type != "video" and arrived.size:
                    continue
                if _mark_of(arrived) not in self._key_frames:
                    reached = {}
                batch, undecided = undecided, None
            for packet in batch:
                kind, seconds = packet.stream.type, _seconds_of(packet)
                if seconds is None or seconds > reached.get(kind, -math.inf):
                    self._note(packet, seconds)
                    reached.pop(kind, None)
                    yield packet
                elif kind == "video" and seconds >= resume_at:
                    self.repeats += 1
                    yield packet

    def _note(self, packet: Packet, seconds: float | None) -> None:
        if seconds is not None:
            self._reached[packet.stream.type] = seconds
            if packet.stream.type == "video" and packet.is_keyframe:
                self._key_frames.append(_mark_of(packet))
                self._last_key_frame = seconds


def _mark_of(packet: Packet) -> tuple[int | None, int]:
    return packet.pts, zlib.crc32(bytes(packet)) if packet.size else 0


def _seconds_of(packet: Packet) -> float | None:
    return None if packet.dts is None else float(packet.dts * packet.time_base)

"""Reads a live stream's packets on a thread of their own.

So they are timed as they arrive, a burst can wait in its coded form, and no datagram is lost while
a frame is being decoded.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from acutance._mailbox import Mailbox
from acutance.live._pacing import Playout
from acutance.live.sources._base import Demand
from acutance.media.video.ffmpeg import errors_of_this_thread
from acutance.media.video.reading.base import Packet

_MOST_BYTES = 48 << 20
_MOST_PACKETS = 8192
_FEWEST_PACKETS = 4
_POLL = 0.2
# A decoder that is so many seconds behind jumps to the latest key frame.
_BEHIND = 0.5
_BEHIND_IF_RECORDED = 3.0


class _Waiting(NamedTuple):
    packet: Packet
    timestamp: float | None  # None unless it is a picture's


class ReadAhead:
    """If the stream is not `timed`, the moment that a frame arrives stands for its timestamp."""

    def __init__(
        self,
        packets: Iterable[Packet],
        track: int,
        demand: Demand,
        playout: Playout,
        *,
        timed: bool,
    ) -> None:
        self.timestamp = 0.0  # of the latest picture that was taken
        self._track, self._demand, self._playout, self._timed = track, demand, playout, timed
        self._queue: Mailbox[_Waiting] = Mailbox()
        self._key_frames: deque[float] = deque()
        self._skipped, self._began = 0, time.perf_counter()
        self._thread = threading.Thread(
            target=self._read, args=[packets], name="demuxer", daemon=True
        )
        self._thread.start()

    def __iter__(self) -> Iterator[Packet]:
        resume_at = -math.inf
        while not self._queue.exhausted:
            if (waiting := self._queue.take(_POLL)) is None:
                continue
            packet, timestamp = waiting
            if timestamp is not None:
                resume_at = max(resume_at, self._key_frame_to_jump_to(timestamp))
                if timestamp < resume_at:
                    self._skipped += 1
                    continue
                self.timestamp, resume_at = timestamp, -math.inf
            yield packet

    def take_skipped(self) -> int:
        skipped, self._skipped = self._skipped, 0
        return skipped

    def close(self) -> None:
        """Waits for the read, since the container must not be closed under it."""
        self._queue.discard()
        self._thread.join()

    def _key_frame_to_jump_to(self, timestamp: float) -> float:
        keys, now, due = self._key_frames, time.perf_counter(), self._playout.due
        while keys and keys[0] <= timestamp:
            keys.popleft()
        # A recording only begins once the first frame is there.
        may_be_recorded = self._demand.is_recorded or now - self._began < _BEHIND_IF_RECORDED
        limit = _BEHIND_IF_RECORDED if may_be_recorded else _BEHIND
        if self._demand.every_frame or now - due(timestamp) < limit:
            return -math.inf
        return max((key for key in keys.copy() if due(key) <= now), default=-math.inf)

    def _read(self, packets: Iterable[Packet]) -> None:
        mean_size, waited, asked = 1.0, 0.0, time.perf_counter()
        try:
            with errors_of_this_thread() as errors:  # or they reach a log, with the URL
                for packet in packets:
                    now = time.perf_counter()
                    waited += now - asked
                    timestamp = None
                    if packet.size and packet.stream_index == self._track:
                        timestamp = self._arrived(packet, now, waited)
                        waited = 0
                    mean_size += (packet.size + 1 - mean_size) / 32
                    room = min(max(round(_MOST_BYTES / mean_size), _FEWEST_PACKETS), _MOST_PACKETS)
                    self._queue.put(_Waiting(packet, timestamp), room=room, drop=False)
                    if self._queue.exhausted:
                        break
                    errors()
                    asked = time.perf_counter()
        except BaseException as error:  # it surfaces in the decoder, after what came before
            self._queue.finish(error)
        self._queue.finish()

    def _arrived(self, packet: Packet, now: float, waited: float) -> float | None:
        ticks = packet.pts if packet.dts is None else packet.dts
        if self._timed and ticks is None:
            return None
        timestamp = float(ticks * packet.time_base) if self._timed and ticks is not None else now
        self._playout.arrived(timestamp, now, waited)
        if packet.is_keyframe:
            self._key_frames.append(timestamp)
        return timestamp

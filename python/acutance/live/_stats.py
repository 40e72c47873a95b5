"""How a stream is doing."""

import threading
from collections import deque
from dataclasses import dataclass

_RECENT_FRAMES = 60


@dataclass(frozen=True)
class Stats:
    """A stream's counters at one moment.

    Attributes:
        delivered: Frames handed to the caller.
        dropped: Frames skipped between those, because a newer one had come.
        fps: Delivered a second, over the last 60 frames.
        latency: Mean seconds from a frame's arrival to its delivery, over the same frames. Time
            spent in the camera, the network and the decoder is not seen.
        reconnections: How often a lost source came back.
    """

    delivered: int
    dropped: int
    fps: float
    latency: float
    reconnections: int


class Meter:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._delivered = 0
        self._seen = 0
        self._times: deque[float] = deque(maxlen=_RECENT_FRAMES)
        self._latencies: deque[float] = deque(maxlen=_RECENT_FRAMES)

    def count(self, index: int, since: float, now: float) -> None:
        with self._lock:
            self._delivered += 1
            self._seen = max(self._seen, index + 1)
            self._times.append(now)
            self._latencies.append(now - since)

    def read(self, reconnections: int) -> Stats:
        with self._lock:
            recent = len(self._times)
            seconds = self._times[-1] - self._times[0] if recent else 0
            return Stats(
                delivered=self._delivered,
                dropped=self._seen - self._delivered,
                fps=(recent - 1) / seconds if seconds else 0.0,
                latency=sum(self._latencies) / recent if recent else 0.0,
                reconnections=reconnections,
            )

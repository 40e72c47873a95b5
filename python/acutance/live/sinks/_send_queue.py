"""Says when a push's packets leave, so that sound and picture reach the server together.

Timestamps are not enough: servers such as MediaMTX align the tracks by their earliest arrivals.
"""

import math
from collections import deque
from typing import Generic, TypeVar

from acutance.live.streaming._packets import CodedPacket
from acutance.live.streaming._sound import SoundPacket

T = TypeVar("T")

_RECENT = 256  # packets of a track
_MOST_WAITING = 2048
_LONGEST_WAIT = 0.3  # of a picture, in seconds
_LATE_SOUND = 0.008  # is allowed, which nobody hears and which saves as much delay


class _Track(Generic[T]):
    def __init__(self) -> None:
        self.waiting: deque[tuple[float, T]] = deque(maxlen=_MOST_WAITING)
        self._lags: deque[float] = deque(maxlen=_RECENT)
        self.least_lag = -math.inf  # of the monotonic clock behind the stream's

    def add(self, item: T, seconds: float, now: float) -> None:
        self.waiting.append((seconds, item))
        self._lags.append(now - seconds)
        self.least_lag = min(self._lags)

    @property
    def next_time(self) -> float:
        return self.waiting[0][0] if self.waiting else math.inf


class SendQueue:
    """The muxer keeps sound for `holdback` seconds, so that leaves so much earlier."""

    def __init__(self, holdback: float) -> None:
        self._lead = max(holdback - _LATE_SOUND, 0)
        self.pictures: _Track[CodedPacket] = _Track()
        self.sound: _Track[SoundPacket] = _Track()

    @property
    def next_due(self) -> float:
        """By the monotonic clock."""
        lag = self.pictures.least_lag
        if lag == -math.inf:
            return math.inf
        lag = min(max(lag, self.sound.least_lag + self._lead), lag + _LONGEST_WAIT)
        return min(self.pictures.next_time, self.sound.next_time - self._lead) + lag

    def take(self) -> CodedPacket | SoundPacket:
        is_sound = self.sound.next_time - self._lead <= self.pictures.next_time
        return (self.sound if is_sound else self.pictures).waiting.popleft()[1]

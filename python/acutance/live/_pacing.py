"""Says when a frame is due."""

import math
import statistics
import time
from collections import deque
from itertools import pairwise

# Further behind than this, say after a suspend, play goes on from here and does not race.
_MAX_LAG = 0.5

_RECENT = 10  # frames, by which a source counts as steady
_STEADY_SHARE = 2 / 3
_STEADY_WAIT = 0.4  # of a period: a frame that kept the reader waiting so long came by itself
# Frames are shown later by this share of the silence before their burst, since the next may come
# late, and a decoder gives up the last frames of one only when it has the next.
_CUSHION = 0.25
_LARGEST_CUSHION = 1.0
_SILENCE_AT_FIRST = 1.2
_CATCHING_UP = 0.04  # how much faster a delay that proves needless is played off
_BURSTS_A_REVIEW = 10
_SHORTEST_REVIEW = 2.0


class Pacer:
    """Plays timestamps in real time."""

    def __init__(self) -> None:
        self._origin: float | None = None

    def delay(self, timestamp: float) -> float:
        """The seconds until a frame is due."""
        now = time.perf_counter()
        if self._origin is None or now - self._origin - timestamp > _MAX_LAG:
            self._origin = now - timestamp
        return max(self._origin + timestamp - now, 0)


class Playout:
    """Learns from the arrival of a network source's frames when to show them.

    A camera's come one by one, and are never held. Those that come in bursts are spread out by
    their timestamps, with the least delay that lets the next burst come in time.
    """

    def __init__(self, *, always_bursts: bool = False, timed: bool = True) -> None:
        """Frames that are not `timed` are stamped as they arrive, and so cannot be spread out."""
        self._always_bursts, self._timed = always_bursts, timed
        self._recent: deque[tuple[float, float]] = deque(maxlen=_RECENT)
        self._is_steady = False
        self._lag = -math.inf  # of the monotonic clock behind the timestamps
        self._spare = 0.0
        self._shown = math.inf
        self._reviewed, self._most_needed, self._longest_silence = 0.0, -math.inf, 0.0

    def arrived(self, timestamp: float, now: float, waited: float) -> None:
        """`waited` is how long the reader waited for this frame after the one before."""
        silence = waited if self._recent else _SILENCE_AT_FIRST
        if not self._recent:
            self._start_review(now)
        self._recent.append((timestamp, waited))
        self._is_steady = not self._timed or (not self._always_bursts and self._come_one_by_one())
        if self._is_steady:
            self._lag, self._spare = now - timestamp, 0
            return
        needed = now - timestamp + min(_CUSHION * silence, _LARGEST_CUSHION)
        if needed > self._lag:
            self._lag, self._spare = needed, 0
        self._most_needed = max(self._most_needed, needed)
        self._longest_silence = max(self._longest_silence, waited)
        if now - self._reviewed > max(_BURSTS_A_REVIEW * self._longest_silence, _SHORTEST_REVIEW):
            self._spare = self._lag - self._most_needed
            self._start_review(now)

    def due(self, timestamp: float) -> float:
        """By the monotonic clock. For a steady source, that is when the frame came."""
        return timestamp + self._lag if self._recent else time.perf_counter()

    def delay(self, timestamp: float) -> float:
        saved = min(max(self._spare, 0), _CATCHING_UP * max(timestamp - self._shown, 0))
        self._lag, self._spare, self._shown = self._lag - saved, self._spare - saved, timestamp
        return 0 if self._is_steady else max(self.due(timestamp) - time.perf_counter(), 0)

    def _start_review(self, now: float) -> None:
        self._reviewed, self._most_needed, self._longest_silence = now, -math.inf, 0.0

    def _come_one_by_one(self) -> bool:
        if len(self._recent) < _RECENT // 2:
            return False
        timestamps, waits = zip(*self._recent, strict=True)
        period = statistics.median(b - a for a, b in pairwise(sorted(timestamps)))
        return sum(wait > _STEADY_WAIT * period for wait in waits) >= _STEADY_SHARE * len(waits)

"""Decides which stretches of a live recording go unfiltered, so that no frame of it is lost."""

import logging
import math
import time

from acutance.live._feed import Arrival
from acutance.live._stream import Stream

_log = logging.getLogger("acutance")

_LONGEST_LAG = 1.5  # seconds
_SHORTEST_STRETCH = 5.0  # or the recording would pulse between sharp and soft


class Overload:
    def __init__(self, frames: Stream) -> None:
        self.unfiltered = 0  # frames
        self.cost = 0.0  # the seconds that filtering a frame took, if viewers had one lately
        self._frames = frames
        self._until = -math.inf
        self._excused = 0.0  # the lag that a higher effort has left behind

    def holds_at(self, arrival: Arrival, *, is_encoder_behind: bool, period: float) -> bool:
        feed, lag = self._frames._feed, time.perf_counter() - arrival.clock
        self._excused = min(self._excused, lag)
        is_full = is_encoder_behind or feed.arrivals.waiting > max(0.75 * feed.room, 1)
        if is_full or lag > _LONGEST_LAG + self._excused or self.cost > period:
            if not is_full and self._frames._lower_effort():
                self._excused, self.cost = lag, 0
            else:
                self._until = arrival.time + _SHORTEST_STRETCH
        if arrival.time >= self._until:
            self.cost = 0
            return False
        if self.unfiltered == 0:
            _log.warning(
                "the filter cannot keep up, so stretches are recorded unfiltered, the first from "
                "%.1f s; choose a quicker filter or a smaller size",
                arrival.time,
            )
        self.unfiltered += 1
        return True

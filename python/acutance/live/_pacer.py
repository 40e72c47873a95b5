"""Plays timestamps in real time."""

import time

# Further behind than this, say after a suspend, play goes on from here and does not race.
_MAX_LAG = 0.5


class Pacer:
    def __init__(self) -> None:
        self._origin: float | None = None

    def delay(self, timestamp: float) -> float:
        """The seconds until a frame is due."""
        now = time.monotonic()
        if self._origin is None or now - self._origin - timestamp > _MAX_LAG:
            self._origin = now - timestamp
        return max(self._origin + timestamp - now, 0)

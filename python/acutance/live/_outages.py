"""Reports the losses of a source or a server, and says when to try it again."""

import logging
import time

_log = logging.getLogger("acutance")

_FIRST_RETRY = 0.1
LONGEST_RETRY = 5.0

_MOST_IN_A_PERIOD = 20
_PERIOD = 600


class Outages:
    """Tells the user when it is lost and when it is back, without ever filling the log."""

    def __init__(self, name: str) -> None:
        self.problem: str | None = None  # why it is away just now
        self.reconnections = 0
        self._name = name
        self._period_start = time.perf_counter()
        self._warnings = 0
        self._retry = _FIRST_RETRY

    def backoff(self, *, had_worked: bool) -> float:
        """The seconds to wait."""
        self._retry = _FIRST_RETRY if had_worked else min(2 * self._retry, LONGEST_RETRY)
        return self._retry

    def lost(self, reason: str) -> None:
        if reason != self.problem:
            self._warn(f"{reason}; reconnecting")
        self.problem = reason

    def flowing(self) -> None:
        if self.problem is not None:
            self.problem = None
            self.reconnections += 1
            self._warn(f"{self._name} is back")

    def _warn(self, message: str) -> None:
        if time.perf_counter() - self._period_start > _PERIOD:
            self._period_start, self._warnings = time.perf_counter(), 0
        self._warnings += 1
        if self._warnings <= _MOST_IN_A_PERIOD:
            _log.warning("%s", message)
        elif self._warnings == _MOST_IN_A_PERIOD + 1:
            _log.warning("%s keeps dropping out; not every loss is reported now", self._name)

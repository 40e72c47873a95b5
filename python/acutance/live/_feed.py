"""Keeps a source flowing: numbers its frames, holds it to deadlines, and reconnects it."""

import logging
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from acutance._errors import SourceError
from acutance._mailbox import Mailbox
from acutance.live.sources._base import Connection, Mode, Source
from acutance.live.sources._capture import Capture

_log = logging.getLogger("acutance")

_TICK = 0.1
_FIRST_RETRY = 0.1
_LONGEST_RETRY = 5.0
_CLOSING_TIME = 0.5
_READ_AHEAD = 2
# Each holds a thread and a descriptor, so a driver that never answers must not collect more.
_MAX_STUCK_READERS = 4


_MOST_IN_A_PERIOD = 20
_PERIOD = 600


# Further behind than this, say after a suspend, play goes on from here and does not race.
_MAX_LAG = 0.5


class Arrival(NamedTuple):
    capture: Capture
    number: int
    time: float  # since the first frame
    clock: float  # monotonic
    stretch: int  # counts reconnections and seeks, since the frame after one may be dropped


class Feed:
    def __init__(self, source: Source, *, live: bool | None, reconnect: bool) -> None:
        self.source = source
        self.arrivals: Mailbox[Arrival] = Mailbox()
        self.live = bool(live)
        self.mode: Mode | None = None
        self.outages = Outages(source.name)

        self._live_override = live
        self._reconnect = reconnect
        self._can_resume = False
        self._count = 0
        self._stretch = 0
        self._origin = 0.0
        self._pacer = Pacer()
        self._readers: list[_Reader] = []
        self._settled = threading.Event()  # by the first frame, or by the end
        self._closed = threading.Event()
        self._wake = threading.Event()
        self._supervisor = threading.Thread(target=self._run, name="acutance-feed", daemon=True)

    def start(self) -> None:
        """Waits for the first frame, so that a source which does not work fails here."""
        self._supervisor.start()
        while self.source.awaited and not self._settled.wait(_TICK):
            pass
        if self.source.awaited and self._count == 0:
            self.arrivals.take(0)  # raises the cause

    def close(self) -> None:
        self._closed.set()
        self._wake.set()
        for reader in self._readers:
            reader.abandoned = True
        self.arrivals.discard()
        deadline = time.monotonic() + _CLOSING_TIME
        for thread in (self._supervisor, *self._readers):
            if thread.is_alive() and thread is not threading.current_thread():
                thread.join(max(deadline - time.monotonic(), 0))

    def _run(self) -> None:
        error: BaseException | None = None
        try:
            self._supervise()
        except BaseException as failure:  # it surfaces in the consumer
            error = failure
        self.arrivals.finish(error)
        self._settled.set()

    def _supervise(self) -> None:
        retry = _FIRST_RETRY
        while not self._closed.is_set():
            count = self._count
            try:
                return self._read_one_connection()
            except SourceError as error:
                if self._closed.is_set() or not self._can_resume:
                    raise
                self._stretch += 1
                self.outages.lost(str(error))
            retry = _FIRST_RETRY if self._count > count else min(2 * retry, _LONGEST_RETRY)
            self._closed.wait(retry)
        return None

    def _read_one_connection(self) -> None:
        self._readers = [reader for reader in self._readers if not reader.done]
        if len(self._readers) >= _MAX_STUCK_READERS:
            raise SourceError(f"{self.source.name} does not answer at all")
        reader = _Reader(self.source, self._deliver, self._wake.set)
        self._readers.append(reader)
        reader.start()
        try:
            self._watch(reader)
        finally:
            reader.abandoned = True
        if reader.error is not None:
            raise reader.error

    def _watch(self, reader: "_Reader") -> None:
        # Silence is counted in ticks, so that a suspended process does not blame its source.
        frames, silence = 0, 0.0
        while not reader.done and not self._closed.is_set():
            if self._wake.wait(_TICK):
                self._wake.clear()
            elif reader.delivering or reader.frames > frames:
                frames, silence = reader.frames, 0
            else:
                silence += _TICK
                limit = self.source.timeout if frames else self.source.opening_timeout
                if silence >= limit:
                    raise self.source.silent_for(limit)

    def _deliver(self, connection: Connection, capture: Capture) -> None:
        if self._count == 0:
            self.live = connection.live if self._live_override is None else self._live_override
            self._can_resume = self._reconnect and connection.live and self.source.reopens
        self.outages.flowing()
        self._note_mode(Mode(*capture.size, connection.fps, connection.format))

        if self.live and capture.timestamp is not None:
            self._closed.wait(self._pacer.delay(capture.timestamp))
        now = time.monotonic()
        timestamp = now if capture.timestamp is None else capture.timestamp
        if self._count == 0:
            self._origin = timestamp
        if capture.follows_seek:
            self._stretch += 1
        arrival = Arrival(capture, self._count, timestamp - self._origin, now, self._stretch)
        self._count += 1
        self.arrivals.put(arrival, room=1 if self.live else _READ_AHEAD, drop=self.live)
        self._settled.set()

    def _note_mode(self, mode: Mode) -> None:
        if mode != self.mode and (refused := self.source.request.refused_by(mode)):
            _log.warning("%s was asked for %s, but gives %s", self.source.name, refused, mode)
        self.mode = mode


class _Reader(threading.Thread):
    """Reads one connection to a source, on a thread of its own.

    A read inside a driver cannot be interrupted, so a stuck reader is abandoned instead. It
    releases its connection itself, whenever the read returns.
    """

    def __init__(
        self,
        source: Source,
        deliver: Callable[[Connection, Capture], None],
        on_exit: Callable[[], None],
    ) -> None:
        super().__init__(name="acutance-reader", daemon=True)
        self._source = source
        self._deliver = deliver
        self._on_exit = on_exit
        self.frames = 0
        self.delivering = False  # then a delay is the consumer's, not the source's
        self.abandoned = False
        self.done = False
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            with self._source.connect() as connection:
                for capture in connection.captures:
                    self.delivering = True
                    self.frames += 1
                    if not self.abandoned:
                        self._deliver(connection, capture)
                    if self.abandoned:
                        break
                    self.delivering = False
        except BaseException as error:  # it surfaces in the consumer
            self.error = error
        finally:
            self.done = True
            self._on_exit()


class Outages:
    """Tells the user when a source is lost and when it is back, without ever filling the log."""

    def __init__(self, name: str) -> None:
        self.problem: str | None = None  # why the source is away just now
        self.reconnections = 0
        self._name = name
        self._period_start = time.monotonic()
        self._warnings = 0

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
        if time.monotonic() - self._period_start > _PERIOD:
            self._period_start, self._warnings = time.monotonic(), 0
        self._warnings += 1
        if self._warnings <= _MOST_IN_A_PERIOD:
            _log.warning("%s", message)
        elif self._warnings == _MOST_IN_A_PERIOD + 1:
            _log.warning("%s keeps dropping out; not every loss is reported now", self._name)


class Pacer:
    """Plays timestamps in real time."""

    def __init__(self) -> None:
        self._origin: float | None = None

    def delay(self, timestamp: float) -> float:
        """The seconds until a frame is due."""
        now = time.monotonic()
        if self._origin is None or now - self._origin - timestamp > _MAX_LAG:
            self._origin = now - timestamp
        return max(self._origin + timestamp - now, 0)

"""Keeps a source flowing: numbers its frames, holds it to deadlines, and reconnects it."""

import logging
import math
import threading
import time
from typing import NamedTuple

from acutance._errors import SourceError
from acutance._mailbox import Mailbox
from acutance.live._outages import Outages
from acutance.live._pacer import Pacer
from acutance.live._reader import Reader
from acutance.live.sources._base import Connection, Mode, Source
from acutance.live.sources._capture import Capture

_log = logging.getLogger("acutance")

_TICK = 0.1
_FIRST_RETRY = 0.1
_LONGEST_RETRY = 5.0
_CLOSING_TIME = 0.5
_READ_AHEAD = 2
_LARGE = 300_000  # pixels
# Each holds a thread and a descriptor, so a driver that never answers must not collect more.
_MAX_STUCK_READERS = 4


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
        self._readers: list[Reader] = []
        self._settled = threading.Event()  # by the first frame, or by the end
        self._closed = threading.Event()
        self._wake = threading.Event()
        self._wanted = threading.Event()
        self._supervisor = threading.Thread(target=self._run, name="acutance-feed", daemon=True)

    def start(self) -> None:
        """Waits for the first frame, so that a source which does not work fails here."""
        self._supervisor.start()
        while self.source.awaited and not self._settled.wait(_TICK):
            pass
        if self.source.awaited and self._count == 0:
            self.arrivals.take(0)  # raises the cause

    def read_on(self) -> None:
        """Says that the consumer has its frame."""
        self._wanted.set()

    def close(self) -> None:
        self._closed.set()
        self._wanted.set()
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
        reader = Reader(self.source, self._deliver, self._wake.set)
        self._readers.append(reader)
        reader.start()
        try:
            self._watch(reader)
        finally:
            reader.abandoned = True
        if reader.error is not None:
            raise reader.error

    def _watch(self, reader: Reader) -> None:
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

        early = 0.0
        if self.live and capture.timestamp is not None:
            self._closed.wait(early := max(self._pacer.delay(capture.timestamp), 0))
        now = time.monotonic()
        timestamp = now if capture.timestamp is None else capture.timestamp
        if self._count == 0:
            self._origin = timestamp
        if capture.follows_seek:
            self._stretch += 1
        arrival = Arrival(capture, self._count, timestamp - self._origin, now, self._stretch)
        self._count += 1
        self._wanted.clear()
        self.arrivals.put(arrival, room=1 if self.live else _READ_AHEAD, drop=self.live)
        self._settled.set()
        # Reading on only once the consumer has this frame, and so no older one, saves memory.
        if math.prod(capture.size) >= _LARGE and not self._closed.is_set():
            self._wanted.wait(early / 2 if self.live else None)

    def _note_mode(self, mode: Mode) -> None:
        if mode != self.mode and (refused := self.source.request.refused_by(mode)):
            _log.warning("%s was asked for %s, but gives %s", self.source.name, refused, mode)
        self.mode = mode

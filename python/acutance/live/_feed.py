"""Keeps a source flowing: numbers its frames, holds it to deadlines, and reconnects it."""

import gc
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from acutance._errors import SourceError
from acutance._mailbox import Mailbox
from acutance.live._fields import Scanner
from acutance.live._outages import Outages
from acutance.live._pacing import Pacer
from acutance.live._reader import Reader
from acutance.live.sources._base import Connection, Mode, Source
from acutance.live.sources._capture import Capture
from acutance.media.encoding import Encoding

if TYPE_CHECKING:
    from acutance.media.video.reading.sound import Sound, SoundForm

_log = logging.getLogger("acutance")

_TICK = 0.1
_GLANCE = 0.03  # a wait may be cut short by what arrives meanwhile
_CLOSING_TIME = 0.5
_READ_AHEAD = 2
# Each holds a thread and a descriptor, so a driver that never answers must not collect more.
_MAX_STUCK_READERS = 4
MOST_SOUNDS = 4096  # over a minute of them

# For a recording, a live source's frames wait for the filter, within a small device's memory.
_BACKLOG_BYTES = 256 << 20
_LONGEST_PLAYLIST = 120  # seconds


class Arrival(NamedTuple):
    capture: Capture
    number: int
    time: float  # since the first frame
    clock: float  # by perf_counter, as all of live's: on Windows, monotonic ticks every 16 ms
    stretch: int  # counts reconnections and seeks, since the frame after one may be dropped
    sound: "SoundForm | None"


class Feed:
    def __init__(
        self,
        source: Source,
        *,
        live: bool | None,
        reconnect: bool,
        encoding: Encoding | None = None,
    ) -> None:
        """Of the `encoding`, it heeds the fields and whether the frames are to be enlarged."""
        self.source = source
        self._scanner = Scanner(source, encoding or Encoding())
        self.arrivals: Mailbox[Arrival] = Mailbox()
        self.live = bool(live)
        self.mode: Mode | None = None
        self.has_sound = False
        self.outages = Outages(source.name)

        source.demand.every_frame = live is False
        self._live_override = live
        self._reconnect = reconnect
        self._can_resume = False
        self._count = 0
        self._stretch = 0
        self._clock = _Clock()
        self._early_sounds: deque[Sound] = deque(maxlen=MOST_SOUNDS)
        self._unheard: deque[Sound] = deque(maxlen=MOST_SOUNDS)
        self._listener: Callable[[Sound], None] = self._unheard.append
        self._listening = threading.Lock()
        self._pacer = Pacer()
        self.room = 1  # for the frames of a live source
        self._readers: list[Reader] = []
        self._settled = threading.Event()  # by the first frame, or by the end
        self._closed = threading.Event()
        self._wake = threading.Event()
        self._supervisor = threading.Thread(target=self._run, name="acutance-feed", daemon=True)

    @property
    def rate(self) -> float | None:
        """Of the frames that arrive, which deinterlacing may have doubled."""
        fps = self.mode and self.mode.fps
        return fps * float(self._scanner.speed) if fps else None

    @property
    def splits_fields(self) -> bool:
        """Whether each of its frames is made from one field."""
        return self._scanner.speed == 2

    def deinterlace(self) -> None:
        """From now on, since frames are to be enlarged."""
        self._scanner.deinterlaces = True

    def start(self) -> None:
        """Waits for the first frame, so that a source which does not work fails here."""
        self.source.prepare()
        self._scanner.prepare()
        self._supervisor.start()
        while self.source.awaited and not self._settled.wait(_TICK):
            pass
        if self.source.awaited and self._count == 0:
            self.arrivals.take(0)  # raises the cause

    def send_sound_to(self, listener: Callable[["Sound"], None]) -> None:
        """It is on the frames' clock. The listener is called on the reader's thread."""
        with self._listening:
            self._listener = listener
            while self._unheard:
                listener(self._unheard.popleft())

    def close(self) -> None:
        self._closed.set()
        self._wake.set()
        for reader in self._readers:
            reader.abandoned = True
        self.arrivals.discard()
        self._listener = self._unheard.append
        deadline = time.perf_counter() + _CLOSING_TIME
        for thread in (self._supervisor, *self._readers):
            if thread.is_alive() and thread is not threading.current_thread():
                thread.join(max(deadline - time.perf_counter(), 0))

    def _run(self) -> None:
        error: BaseException | None = None
        try:
            self._supervise()
        except BaseException as failure:  # it surfaces in the consumer
            error = failure
        self.arrivals.finish(error)
        self._settled.set()

    def _supervise(self) -> None:
        while not self._closed.is_set():
            count = self._count
            try:
                return self._read_one_connection()
            except SourceError as error:
                if self._closed.is_set() or not self._can_resume:
                    raise
                self._stretch += 1
                self.outages.lost(str(error))
            self._closed.wait(self.outages.backoff(had_worked=self._count > count))
        return None

    def _read_one_connection(self) -> None:
        had_frames = any(reader.done and reader.frames for reader in self._readers)
        self._readers = [reader for reader in self._readers if not reader.done]
        if had_frames:
            gc.collect()  # PyAV leaves a decoder in a cycle, which Python may not look at for days
        if len(self._readers) >= _MAX_STUCK_READERS:
            raise SourceError(f"{self.source.name} does not answer at all")
        self._clock.is_set = False
        self._early_sounds.clear()
        reader = Reader(self.source, self._scanner, self._deliver, self._wake.set)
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
                limit += reader.patience
                if silence >= limit:
                    raise self.source.silent_for(limit)

    def _deliver(self, connection: Connection, item: "Capture | Sound") -> None:
        if isinstance(item, Capture):
            self._deliver_frame(connection, item)
        else:
            self._early_sounds.append(item)
        while self._early_sounds and self._clock.is_set:  # which takes a connection's first frame
            sound = self._early_sounds.popleft()
            with self._listening:
                self._listener(sound._replace(time=sound.time + self._clock.offset))

    def _deliver_frame(self, connection: Connection, capture: Capture) -> None:
        if self._count == 0:
            self.live = connection.live if self._live_override is None else self._live_override
            self._can_resume = self._reconnect and connection.live and self.source.reopens
        else:
            self._count += capture.skipped_before
        self.outages.flowing()
        self.has_sound = connection.sound is not None
        self._note_mode(Mode(*capture.size, connection.fps, connection.format))

        taken = self._wait_for(connection, capture.timestamp)
        seconds = self._clock.time_of(capture.timestamp, taken, connection.keeps_its_clock)
        if capture.follows_seek:
            self._stretch += 1
        arrival = Arrival(
            capture, self._count, seconds, time.perf_counter(), self._stretch, connection.sound
        )
        self._count += 1
        if not self.live:
            self.arrivals.put(arrival, room=_READ_AHEAD, drop=False)
        elif self.source.demand.is_recorded:
            self.room = max(_BACKLOG_BYTES // capture.nbytes, _READ_AHEAD)
            self.arrivals.put(arrival, room=self.room, drop=False)
        else:
            self.arrivals.put(arrival, room=1, drop=True)
        self._settled.set()

    def _wait_for(self, connection: Connection, timestamp: float | None) -> float:
        """Until a frame is to be delivered. Gives the moment that it belongs to."""
        if timestamp is None or not self.live:
            return time.perf_counter()
        pacer = connection.playout or self._pacer
        while (delay := pacer.delay(timestamp)) and not self._closed.wait(min(delay, _GLANCE)):
            pass
        now = time.perf_counter()
        return min(connection.playout.due(timestamp), now) if connection.playout else now

    def _note_mode(self, mode: Mode) -> None:
        if mode != self.mode and (refused := self.source.request.refused_by(mode)):
            _log.warning("%s was asked for %s, but gives %s", self.source.name, refused, mode)
        self.mode = mode


class _Clock:
    """Puts the timestamps of one connection after another on one line, which starts at zero."""

    def __init__(self) -> None:
        self.offset = 0.0
        self.is_set = False
        self._latest: tuple[float, float] | None = None  # a frame's time, and the monotonic one

    def time_of(self, timestamp: float | None, taken: float, may_continue: bool) -> float:
        stated = taken if timestamp is None else timestamp
        if self._latest is None:
            self.offset = -stated
        elif not self.is_set:
            last, away = self._latest[0], max(taken - self._latest[1], 0.001)
            if not (may_continue and 0 < stated + self.offset - last < away + _LONGEST_PLAYLIST):
                self.offset = last + away - stated
        self.is_set, self._latest = True, (stated + self.offset, taken)
        return stated + self.offset

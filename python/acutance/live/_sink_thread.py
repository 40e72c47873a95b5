"""Feeds one sink on a thread of its own, so that a slow sink holds up no other."""

import logging
import math
import threading
import time
from collections import deque
from typing import TYPE_CHECKING

from acutance._mailbox import Mailbox
from acutance.live._controls import Controls
from acutance.live._feed import MOST_SOUNDS
from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink

if TYPE_CHECKING:
    from acutance.media.video.reading.sound import Sound

_log = logging.getLogger("acutance")

_IDLE = 0.03
_LISTENING = 0.008
_STALL = 0.3
# A backlog rides out an encoder's start or a disk's pause, within a small device's memory.
_BACKLOG_FRAMES = 90
_BACKLOG_BYTES = 256 << 20


class SinkThread(threading.Thread):
    def __init__(self, sink: Sink, controls: Controls) -> None:
        super().__init__(name="acutance-sink", daemon=True)
        self.sink = sink
        self.error: BaseException | None = None
        self.missed = 0
        self.sound_ends_at: float | None = None  # or with the last frame
        self.done = threading.Event()
        self._controls = controls
        self._room = _BACKLOG_FRAMES
        self._waiting: Mailbox[Frame] = Mailbox()
        self._sounds: deque[Sound] = deque(maxlen=MOST_SOUNDS)

    @property
    def is_behind(self) -> bool:
        return self._waiting.waiting > self._room / 2

    def offer(self, frame: Frame, *, extra_room: int = 0) -> None:
        """`extra_room` is for frames that were waiting elsewhere, and so take no more memory."""
        if not self.sink.wants_every_frame:
            self._waiting.put(frame, room=self.sink.backlog, drop=True)
        elif not self._controls.frames.live:  # a file can wait
            self._waiting.put(frame, room=2, drop=False)
        else:
            held = 2 * frame._result.nbytes  # with its original
            self._room = min(max(_BACKLOG_BYTES // held, 2), _BACKLOG_FRAMES)
            if self._waiting.put(frame, room=self._room + extra_room, drop=True):
                self.missed += 1
                if self.missed == 1:
                    _log.warning("%s cannot keep up, and is skipping frames", self.sink.name)

    def offer_sound(self, sound: "Sound") -> None:
        if self.sink.sound_lead is not None:
            self._sounds.append(sound)

    def end(self) -> None:
        """The sink finishes once it has caught up."""
        self._waiting.finish()

    def cut_short(self) -> None:
        self.sound_ends_at = None
        left = self._waiting.discard()
        if self.sink.wants_every_frame:
            self.missed += left

    def run(self) -> None:
        try:
            self.sink.start(self._controls)
            try:
                self._pump()
            finally:
                self.sink.finish()
        except BaseException as error:  # it surfaces in the main thread
            self.error = error
            self._controls.stop()
        finally:
            self._waiting.discard()
            self.done.set()

    def _pump(self) -> None:
        shown, stalls_at = -math.inf, math.inf
        glance = (
            _LISTENING if self.sink.sound_lead and self._controls.frames._feed.has_sound else _IDLE
        )
        while not self._waiting.exhausted:
            if (frame := self._waiting.take(glance)) is not None:
                if shown == -math.inf:
                    self._name_what_is_left_out()
                self.sink.write(frame)
                shown, stalls_at = frame.time, time.perf_counter() + _STALL
            elif time.perf_counter() > stalls_at:
                stalls_at = math.inf
                self.sink.stalled()
            else:
                self.sink.idle()
            self._sound_until(shown + (self.sink.sound_lead or 0))
        if shown > -math.inf and (end := self.sound_ends_at) is not None:
            self._sound_until(end)

    def _name_what_is_left_out(self) -> None:
        source, use = self._controls.frames._feed.source, self.sink.sound_use
        for warning in source.left_out(use) if use else ():
            _log.warning("In %s, %s", self.sink.name, warning)

    def _sound_until(self, seconds: float) -> None:
        while self._sounds and self._sounds[0].time < seconds:
            self.sink.hear(self._sounds.popleft())

"""Feeds one sink on a thread of its own, so that a slow sink holds up no other."""

import logging
import threading

from acutance._mailbox import Mailbox
from acutance.live._controls import Controls
from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink

_log = logging.getLogger("acutance")

_IDLE = 0.03
# A backlog rides out an encoder's start or a disk's pause, within a small device's memory.
_BACKLOG_FRAMES = 90
_BACKLOG_BYTES = 256 << 20


class Outlet(threading.Thread):
    def __init__(self, sink: Sink, controls: Controls) -> None:
        super().__init__(name="acutance-sink", daemon=True)
        self.sink = sink
        self.error: BaseException | None = None
        self.missed = 0
        self.done = threading.Event()
        self._controls = controls
        self._waiting: Mailbox[Frame] = Mailbox()

    def offer(self, frame: Frame) -> None:
        if not self.sink.wants_every_frame:
            self._waiting.put(frame, room=1, drop=True)
        elif not self._controls.frames.live:  # a file can wait
            self._waiting.put(frame, room=2, drop=False)
        else:
            held = 2 * frame.image.nbytes  # with its original
            room = min(max(_BACKLOG_BYTES // held, 2), _BACKLOG_FRAMES)
            if self._waiting.put(frame, room=room, drop=True):
                self.missed += 1
                if self.missed == 1:
                    _log.warning("%s cannot keep up, and is skipping frames", self.sink.name)

    def end(self) -> None:
        """The sink finishes once it has caught up."""
        self._waiting.finish()

    def cut_short(self) -> None:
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
        while not self._waiting.exhausted:
            if (frame := self._waiting.take(_IDLE)) is not None:
                self.sink.write(frame)
            else:
                self.sink.idle()

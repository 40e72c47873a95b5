"""The thread of one connection."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from acutance.live._fields import Scanner
from acutance.live.sources._base import Connection, Source
from acutance.live.sources._capture import Capture

if TYPE_CHECKING:
    from acutance.media.video.reading.sound import Sound


class Reader(threading.Thread):
    """Reads one connection to a source, on a thread of its own.

    A read inside a driver cannot be interrupted, so a stuck reader is abandoned instead. It
    releases its connection itself, whenever the read returns.
    """

    def __init__(
        self,
        source: Source,
        scanner: Scanner,
        deliver: Callable[[Connection, "Capture | Sound"], None],
        on_exit: Callable[[], None],
    ) -> None:
        super().__init__(name="acutance-reader", daemon=True)
        self._source, self._scanner = source, scanner
        self._deliver = deliver
        self._on_exit = on_exit
        self.frames = 0
        self.patience = 0.0
        self.delivering = False  # then a delay is the consumer's, not the source's
        self.abandoned = False
        self.done = False
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            with self._source.connect() as connection:
                self.patience = connection.patience
                for item in self._scanner(connection):
                    if isinstance(item, Capture):  # sound alone does not keep a source alive
                        self.delivering = True
                        self.frames += 1
                    if not self.abandoned and item is not None:
                        self._deliver(connection, item)
                    if self.abandoned:
                        break
                    self.delivering = False
        except BaseException as error:  # it surfaces in the consumer
            self.error = error
        finally:
            self.done = True
            self._on_exit()

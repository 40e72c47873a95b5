"""A worker's own process: makes the calls that it is sent, until its standard input ends."""

import _thread
import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from typing import BinaryIO

from acutance._child import take_pipes


def _listen(pipe: BinaryIO, orders: queue.SimpleQueue[bytes | None]) -> None:
    """The input also ends when the parent is killed, so no worker is left running."""
    with suppress(EOFError, OSError, pickle.PickleError):
        while True:
            orders.put(pickle.load(pipe))
    _thread.interrupt_main(signal.SIGTERM)
    orders.put(None)


def _unwind(*_: object) -> None:
    """Once, so that nothing disturbs the removal of the draft."""
    signal.signal(signal.SIGTERM, lambda *_: None)
    raise KeyboardInterrupt


def main() -> None:
    pipe, answers = take_pipes()
    signal.signal(signal.SIGTERM, _unwind)
    for name in ("SIGINT", "SIGHUP", "SIGBREAK"):  # the parent gets these too, and decides
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    orders: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    with suppress(KeyboardInterrupt, OSError):  # the parent has gone; calls report their own faults
        threading.Thread(target=_listen, args=(pipe, orders), daemon=True).start()
        while order := orders.get():
            pickle.dump(pickle.loads(order)(), answers)
            answers.flush()
    sys.stderr.flush()
    os._exit(0)  # without waiting for threads that were in the middle of a job


if __name__ == "__main__":
    main()

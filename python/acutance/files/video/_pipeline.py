"""Overlaps reading, filtering and writing, with short queues between them."""

import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from typing import TypeVar

from acutance._mailbox import Mailbox

T = TypeVar("T")

_QUEUE = 4
_POLL = 0.2


@contextmanager
def reading_ahead(items: Generator[T], *, may_hang: bool) -> Iterator[Iterator[T]]:
    """Runs a generator on its own thread. If it `may_hang` on a pipe, it is not waited for."""
    queue: Mailbox[T] = Mailbox()

    def read() -> None:
        try:
            with closing(items):
                for item in items:
                    queue.put(item, room=_QUEUE, drop=False)
                    if queue.exhausted:
                        break
        except BaseException as error:  # it surfaces in the caller
            queue.finish(error)
        queue.finish()

    with _running(read, queue, may_hang=may_hang):
        yield _drained(queue)


@contextmanager
def writing_behind(
    write: Callable[[T], None], finish: Callable[[], None], *, may_hang: bool
) -> Iterator[Callable[[T], None]]:
    """Gives a function that queues an item. `finish` is called unless the block fails."""
    queue: Mailbox[T] = Mailbox()
    complete, done = threading.Event(), threading.Event()
    errors: list[BaseException] = []

    def work() -> None:
        try:
            for item in _drained(queue):
                write(item)
            if complete.is_set():
                finish()
        except BaseException as error:  # it surfaces in the caller
            errors.append(error)
            queue.discard()
        done.set()

    def put(item: T) -> None:
        queue.put(item, room=_QUEUE, drop=False)
        if errors:
            raise errors[0]

    with _running(work, queue, may_hang=may_hang):
        yield put
        complete.set()
        queue.finish()
        while not done.wait(_POLL):
            pass
        if errors:
            raise errors[0]


@contextmanager
def _running(target: Callable[[], None], queue: Mailbox[T], *, may_hang: bool) -> Iterator[None]:
    thread = threading.Thread(target=target, name="acutance-file", daemon=True)
    thread.start()
    try:
        yield
    finally:
        queue.discard()
        thread.join(_POLL if may_hang else None)


def _drained(queue: Mailbox[T]) -> Iterator[T]:
    while not queue.exhausted:
        if (item := queue.take(_POLL)) is not None:
            yield item

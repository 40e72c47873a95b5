"""Hands frames from one thread to another."""

import threading
from collections import deque
from typing import Generic, TypeVar

T = TypeVar("T")


class Mailbox(Generic[T]):
    """A short queue whose writer chooses what a full one means: drop the oldest, or wait."""

    def __init__(self) -> None:
        self._items: deque[T] = deque()
        self._changed = threading.Condition()
        self._finished = False
        self._discarded = False
        self._error: BaseException | None = None

    @property
    def exhausted(self) -> bool:
        with self._changed:
            return self._finished and not self._items and self._error is None

    @property
    def waiting(self) -> int:
        return len(self._items)

    def put(self, item: T, *, room: int, drop: bool) -> bool:
        """Whether an older item was dropped for this one. A finished mailbox takes nothing."""
        with self._changed:
            if not drop:
                self._changed.wait_for(lambda: self._finished or len(self._items) < room)
            if self._finished:
                return False
            full = len(self._items) >= room
            if full:
                self._items.popleft()
            self._items.append(item)
            self._changed.notify_all()
            return full

    def take(self, timeout: float) -> T | None:
        """The oldest item, or None. After the last one, raises the writer's error, once."""
        with self._changed:
            self._changed.wait_for(lambda: self._items or self._finished, timeout)
            if self._items:
                self._changed.notify_all()
                return self._items.popleft()
            error, self._error = self._error, None
        if error is not None:
            raise error
        return None

    def wait(self, timeout: float) -> None:
        """Until `take` would not have to."""
        with self._changed:
            self._changed.wait_for(lambda: self._items or self._finished, timeout)

    def give_back(self, item: T, *, drop: bool) -> None:
        """Undoes `take`. With `drop`, a newer item wins."""
        with self._changed:
            if not self._discarded and not (drop and self._items):
                self._items.appendleft(item)
                self._changed.notify_all()

    def finish(self, error: BaseException | None = None) -> None:
        """No more will come. What is waiting can still be taken."""
        with self._changed:
            if not self._finished:
                self._finished, self._error = True, error
            self._changed.notify_all()

    def discard(self) -> int:
        """Finishes at once, and returns the number of items that nobody took."""
        with self._changed:
            left = len(self._items)
            self._items.clear()
            self._finished, self._discarded, self._error = True, True, None
            self._changed.notify_all()
            return left

"""Work that is handed to an executor: waiting for it, and hearing how far it is."""

import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from acutance._arguments import described, whole_number
from acutance._cpu import cores
from acutance._errors import AcutanceError, ArgumentError, ArgumentTypeError

K = TypeVar("K")
T = TypeVar("T")

SCHEDULER_PATIENCE = 30  # seconds
_POLL = 0.2  # on Windows, Ctrl-C does not end a wait
_ASKED_EVERY = 2
_REPORTED_EVERY = 0.25


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int  # of the calls that it is expected to make at once


class Stopped(AcutanceError):  # noqa: N818
    """The executor can do no more."""


def checked_jobs(executor: Executor | None, jobs: int | None) -> int | None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise ArgumentTypeError(f"executor must be an Executor, not {described(executor)}")
    if jobs is not None and executor is None:
        raise ArgumentError("jobs goes with an executor, such as ThreadPoolExecutor(4)")
    return None if jobs is None else whole_number("jobs", jobs, 1)


def workers_of(executor: Executor | None, jobs: int | None) -> Workers | None:
    count = checked_jobs(executor, jobs)
    if executor is None:
        return None
    scheduler = _Scheduler.of(executor)
    return Workers(executor, count or (scheduler.threads() if scheduler else cores()))


def in_words(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "there is not enough memory for it"
    return str(error) if isinstance(error, AcutanceError) else f"{type(error).__name__}: {error}"


class Pending(Generic[K, T]):
    """The calls that an executor has, each under a key. Those that are left are cancelled."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._keys: dict[Future[T], K] = {}
        self._finished: queue.SimpleQueue[Future[T]] = queue.SimpleQueue()
        self._scheduler = _Scheduler.of(executor)

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[K]:
        return iter(self._keys.values())

    def submit(self, key: K, call: Callable[..., T], *arguments: object) -> None:
        try:
            future = self._executor.submit(call, *arguments)
        except Exception as error:
            raise Stopped(in_words(error)) from error
        self._keys[future] = key
        future.add_done_callback(self._finished.put)

    def take(self, *, wait: bool) -> tuple[K, Future[T]] | None:
        """A call that has ended, if one has. It waits for only a moment."""
        try:
            future = self._finished.get(wait, _POLL)
        except queue.Empty:
            if self._scheduler:
                self._scheduler.check()
            return None
        if future.cancelled():
            raise Stopped("its jobs were cancelled, as when a scheduler is lost")
        if isinstance(error := future.exception(), BrokenExecutor):
            raise Stopped(in_words(error)) from error
        return self._keys.pop(future), future

    def close(self) -> None:
        for future in self._keys:
            future.cancel()


class _Scheduler:
    """Dask's futures wait for ever on a scheduler that goes silent with its socket open."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._asked = -float("inf")
        self._silent_since: float | None = None

    @classmethod
    def of(cls, executor: Executor) -> "_Scheduler | None":
        client = getattr(executor, "_client", None)
        return cls(client) if type(executor).__module__.startswith("distributed.") else None

    def threads(self) -> int:
        """At least two, since workers may still be joining."""
        return max(sum(self._client.nthreads(callback_timeout=SCHEDULER_PATIENCE).values()), 2)

    def check(self) -> None:
        now = time.monotonic()
        if now - self._asked > SCHEDULER_PATIENCE:  # it is we who were away, or asleep
            self._silent_since = None
        if self._silent_since is not None and now - self._silent_since > SCHEDULER_PATIENCE:
            raise Stopped(f"the scheduler has not answered for {SCHEDULER_PATIENCE} seconds")
        if now - self._asked > _ASKED_EVERY:
            self._asked, self._silent_since = now, self._silent_since or now
            self._client.loop.add_callback(self._ask)

    async def _ask(self) -> None:
        with suppress(Exception):  # no answer is the answer
            await self._client.scheduler.identity()
            self._silent_since = None


class ProgressFile:
    """How far a worker is, in a small file: the disk is all that every executor's workers share."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._written: float | None = None

    def __call__(self, done: int, total: int | None) -> None:
        """Work that ends within a moment writes nothing."""
        now = time.monotonic()
        if self._written is None:
            self._written = now
        elif now - self._written > _REPORTED_EVERY:
            self._written = now
            with suppress(OSError):
                self.path.write_text(f"{done} {total or 0}\n")

    def read(self) -> tuple[int, int | None] | None:
        with suppress(OSError, ValueError):  # it may be half written
            if (text := self.path.read_text()).endswith("\n"):
                done, total = map(int, text.split())
                return done, total or None
        return None

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()

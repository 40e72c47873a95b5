"""Where files are worked on: in processes of this machine, or on a Dask cluster."""

import logging
import os
import pickle
import queue
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from threading import Lock
from typing import Any, ParamSpec, TypeVar

import acutance
from acutance._cpu import cores
from acutance._errors import AcutanceError, ArgumentError
from acutance._imports import needs
from acutance._system import memory_bytes

P = ParamSpec("P")
T = TypeVar("T")

# A job has threads of its own, and may take most of a gigabyte.
_MOST_UNASKED = 8
_BYTES_A_JOB = 1 << 30
_STOPPING_TIME = 3


_CONNECTING_TIME = 10

_log = logging.getLogger("acutance")


def usual_jobs() -> int:
    jobs = min(cores(), _MOST_UNASKED)
    if memory := memory_bytes():
        jobs = min(jobs, max(round(memory / _BYTES_A_JOB), 1))
    return jobs


class Processes(Executor):
    """Each is started when it is first needed, and again after a crash.

    `ProcessPoolExecutor` will not do: one crash fails all of its jobs, a job that has begun cannot
    be stopped, and its processes outlive a parent that is killed.
    """

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, "acutance-batch", _leave_ctrl_c_to_the_parent)
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self._all: list[_Worker] = []
        self._starting = Lock()
        self._stopped = False

    def submit(self, call: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._threads.submit(self._on_a_worker, partial(call, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Always breaks off the jobs that are running, which then remove their drafts."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._starting:
            self._stopped = True
        for worker in self._all:
            worker.dismiss()
        deadline = time.monotonic() + _STOPPING_TIME
        for worker in self._all:
            worker.end(by=deadline)
        self._threads.shutdown()

    def _on_a_worker(self, call: Callable[[], T]) -> T:
        worker = self._free_worker()
        result: T = worker.run(call)
        self._idle.put(worker)
        return result

    def _free_worker(self) -> "_Worker":
        with suppress(queue.Empty):
            return self._idle.get_nowait()
        with self._starting:
            if self._stopped:
                raise AcutanceError("the batch was stopped")
            try:
                self._all.append(_Worker())
            except OSError as error:
                raise BrokenExecutor(f"no process could be started: {error.strerror}") from error
            return self._all[-1]


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}._worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Its idle threads spin, which makes several processes twice as slow.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin
        assert self._process.stdout
        self._orders, self._answers = self._process.stdin, self._process.stdout

    def run(self, call: Callable[[], object]) -> Any:
        order = pickle.dumps(call)
        try:
            pickle.dump(order, self._orders)
            self._orders.flush()
            return pickle.load(self._answers)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.dismiss()
            raise AcutanceError(_death(self.end(by=time.monotonic() + _STOPPING_TIME))) from None

    def dismiss(self) -> None:
        with suppress(OSError):
            self._orders.close()

    def end(self, by: float) -> int:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(by - time.monotonic(), 0))
        self._process.kill()
        status = self._process.wait()
        self._answers.close()
        return status


def _leave_ctrl_c_to_the_parent() -> None:
    """A worker inherits this, and so prints no traceback if Ctrl-C comes while it starts."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _death(status: int) -> str:
    if status == -9:
        return "its process was killed, as when the jobs at work take too much memory"
    # Windows' crashes are known by their codes in hexadecimal.
    number = hex(status) if status > 255 else status
    cause = signal.strsignal(-status) if status < 0 else f"status {number}"
    return f"its process ended unexpectedly ({cause})"


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    parts = re.fullmatch(r"(?:[a-z]+://)?(?:\[[\w:.%]+\]|[\w.-]+):([0-9]{1,5})/?", address)
    if parts is None or int(parts[1]) > 65535:
        raise ArgumentError("--scheduler takes an address such as tcp://server:8786")
    from importlib import metadata

    with needs("distributed", "--scheduler"):
        from distributed import Client
    # They log tracebacks for what is said here in words.
    for name in "distributed", "distributed.client", "tornado.application":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address.rstrip("/"), timeout=_CONNECTING_TIME, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise AcutanceError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with _closing(client):
        if not client.nthreads():
            _log.info("The scheduler has no workers yet; waiting for one.")
        ours = acutance.__version__
        found = client.run(metadata.version, "acutance", on_error="return")
        if others := sorted(worker for worker, version in found.items() if version != ours):
            raise AcutanceError(f"Acutance {ours} is not installed on {', '.join(others)}")
        # Dask would otherwise take two like calls for one, and not make the second.
        yield client.get_executor(pure=False)


@contextmanager
def _closing(client: Any) -> Iterator[None]:
    """A scheduler that has gone silent would never answer the farewell."""
    try:
        yield
    finally:
        with suppress(OSError, TimeoutError):
            client.close(timeout=_STOPPING_TIME)

"""Hands a batch's files to an executor, a few at a time."""

import os
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from acutance._errors import AcutanceError, FileError
from acutance.files._job import no_progress
from acutance.files._paths import (
    check_output,
    check_place,
    draft_name,
    failure,
    quoted,
    remove_drafts,
    writing,
)
from acutance.files._workers import Gauge, Pending, Stopped, in_words
from acutance.files.batch._outcome import Outcome, Pair, State, Underway, Work

Entries = Iterable[Pair | Outcome]

# Enough to keep a cluster busy; each costs a few kilobytes.
HANDED_OVER = 512

_READ_EVERY = 0.4  # seconds


def run_batch(
    entries: Entries,
    work: Work,
    executor: Executor | None,
    *,
    overwrite: bool,
    at_once: int,
    watch: Callable[[Underway], object] | None = None,
) -> Generator[Outcome]:
    """Gives each entry's outcome as it becomes known. It may go through `entries` twice.

    Outputs appear whole or not at all, so they are themselves the record of what is finished.
    """
    folders: set[Path] = set()
    try:
        with closing(_Handover(work, executor, watch, overwrite=overwrite)) as handover:
            for entry in entries:
                if isinstance(entry, Outcome):
                    yield entry
                    continue
                folders.add(entry.output.parent)
                if settled := _settled(entry, overwrite):
                    yield settled
                else:
                    yield from handover.give(entry)
                    yield from handover.down_to(at_once - 1)
            yield from handover.down_to(0)
    except Stopped as error:
        raise AcutanceError(f"the batch stopped ({error}); run it again to do the rest") from error
    remove_drafts(folders, (each.output for each in entries if isinstance(each, Pair)))


class _Handover:
    def __init__(
        self,
        work: Work,
        executor: Executor | None,
        watch: Callable[[Underway], object] | None,
        *,
        overwrite: bool,
    ) -> None:
        self._work, self._watch, self._overwrite = work, watch, overwrite
        self._pending = None if executor is None else Pending[Pair, Outcome](executor)
        self._gauges: dict[Pair, Gauge] = {}
        self._read = time.monotonic()

    def give(self, pair: Pair) -> Generator[Outcome]:
        """With no executor it is done at once."""
        whole = Pair(pair.input.absolute(), pair.output.absolute())
        if self._pending is None:
            yield _verified(attempt(self._work, whole, self._overwrite, None), pair)
            return
        if self._watch:
            self._gauges[pair] = Gauge(draft_name(whole.output))
        call = partial(attempt, gauge=self._gauges.get(pair))
        self._pending.submit(pair, call, self._work, whole, self._overwrite)

    def down_to(self, count: int) -> Generator[Outcome]:
        while self._pending:
            must_wait = len(self._pending) > count
            if ended := self._pending.take(wait=must_wait):
                pair, future = ended
                if gauge := self._gauges.pop(pair, None):
                    gauge.remove()
                yield _verified(_result_of(future, pair), pair)
            elif not must_wait:
                return
            self._tell_progress()

    def close(self) -> None:
        if self._pending is not None:
            self._pending.close()
        for gauge in self._gauges.values():
            gauge.remove()

    def _tell_progress(self) -> None:
        if self._watch and time.monotonic() - self._read > _READ_EVERY:
            self._read = time.monotonic()
            readings = [each for gauge in self._gauges.values() if (each := gauge.read())]
            shares = (min(done / total, 1) for done, total in readings if total)
            self._watch(Underway(sum(done for done, _ in readings), sum(shares)))


def attempt(work: Work, pair: Pair, overwrite: bool, gauge: Gauge | None) -> Outcome:
    """Runs on a worker. An executor may run it twice, if it takes that worker for dead."""
    try:
        return work(pair, overwrite, gauge or no_progress)
    except Exception as error:
        if not overwrite and os.path.isfile(pair.output):
            return Outcome(pair.input, State.SKIPPED)
        return Outcome(pair.input, State.FAILED, in_words(error))
    finally:
        if gauge:
            gauge.remove()


def _settled(pair: Pair, overwrite: bool) -> Outcome | None:
    """The outcome, if it needs no worker."""
    input, output = pair
    try:
        with writing(output):
            output.parent.mkdir(parents=True, exist_ok=True)
        check_place(output, input)
        if not overwrite and os.path.exists(output):
            return Outcome(input, State.SKIPPED)
        check_output(output, overwrite=True, input=input)
        if os.path.islink(output):
            raise failure("write", output, "it is a link, which may lead to an input")
    except FileError as error:
        return Outcome(input, State.FAILED, str(error))
    return None


def _result_of(future: Future[Outcome], pair: Pair) -> Outcome:
    error = future.exception()
    return Outcome(pair.input, State.FAILED, in_words(error)) if error else future.result()


def _verified(outcome: Outcome, pair: Pair) -> Outcome:
    """With the names as the user gave them."""
    if outcome.state is State.WRITTEN and not _is_visible(pair.output):
        reason = "the worker wrote it where this machine cannot see it; they must share the folder"
        return Outcome(pair.input, State.FAILED, str(failure("find", pair.output, reason)))
    message = outcome.message
    for path in pair:
        message = message.replace(quoted(path.absolute()), quoted(path))
    return outcome._replace(input=pair.input, message=message)


def _is_visible(path: Path) -> bool:
    if os.path.isfile(path):
        return True
    with suppress(OSError):  # NFS remembers a missing name until its folder is opened
        os.scandir(path.parent).close()
    return os.path.isfile(path)

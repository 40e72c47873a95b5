"""Hands a batch's files to an executor, a few at a time."""

import os
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing, suppress
from functools import lru_cache, partial
from pathlib import Path

from acutance._errors import AcutanceError, FileError
from acutance.files._job import no_progress
from acutance.files._workers import Pending, ProgressFile, Stopped, in_words
from acutance.files.batch._outcome import Outcome, Pair, State, Underway, Work
from acutance.files.batch._record import Journal, JournalWriter, Standing
from acutance.media.drafts import draft_name, remove_drafts
from acutance.media.paths import check_input, check_output, check_place, failure, quoted, writing
from acutance.media.permissions import mode_allowed_by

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
    keeps_record: bool = True,
) -> Generator[Outcome]:
    """Gives each entry's outcome as it becomes known. It may go through `entries` twice.

    With no record, every output that exists is taken for somebody else's.
    """
    folders: set[Path] = set()
    journal_of = lru_cache(1)(Journal)  # the entries come folder by folder
    try:
        with closing(_Handover(work, executor, watch)) as handover:
            for entry in entries:
                if isinstance(entry, Outcome):
                    yield entry
                    continue
                folders.add(entry.output.parent)
                settings = work.settings_for(entry)
                if settled := _settled(entry, settings, journal_of, overwrite):
                    yield settled
                else:
                    replaces = overwrite or os.path.exists(entry.output)
                    yield from handover.give(entry, settings if keeps_record else None, replaces)
                    yield from handover.down_to(at_once - 1)
            yield from handover.down_to(0)
    except Stopped as error:
        raise AcutanceError(f"the batch stopped ({error}); run it again to do the rest") from error
    remove_drafts(folders, (each.output for each in entries if isinstance(each, Pair)))


class _Handover:
    def __init__(
        self, work: Work, executor: Executor | None, watch: Callable[[Underway], object] | None
    ) -> None:
        self._work, self._watch = work, watch
        self._pending = None if executor is None else Pending[Pair, Outcome](executor)
        self._gauges: dict[Pair, ProgressFile] = {}
        self._read = time.monotonic()

    def give(self, pair: Pair, settings: str | None, overwrite: bool) -> Generator[Outcome]:
        """With no executor it is done at once."""
        whole = Pair(pair.input.absolute(), pair.output.absolute())
        if self._pending is None:
            yield _verified(attempt(self._work, whole, settings, overwrite, None), pair)
            return
        if self._watch:
            self._gauges[pair] = ProgressFile(draft_name(whole.output))
        call = partial(attempt, progress=self._gauges.get(pair))
        self._pending.submit(pair, call, self._work, whole, settings, overwrite)

    def down_to(self, count: int) -> Generator[Outcome]:
        while self._pending:
            must_wait = len(self._pending) > count
            if ended := self._pending.take(wait=must_wait):
                pair, future = ended
                if progress := self._gauges.pop(pair, None):
                    progress.remove()
                yield _verified(_result_of(future, pair), pair)
            elif not must_wait:
                return
            self._tell_progress()

    def close(self) -> None:
        if self._pending is not None:
            self._pending.close()
        for progress in self._gauges.values():
            progress.remove()

    def _tell_progress(self) -> None:
        if self._watch and time.monotonic() - self._read > _READ_EVERY:
            self._read = time.monotonic()
            readings = [each for progress in self._gauges.values() if (each := progress.read())]
            shares = (min(done / total, 1) for done, total in readings if total)
            self._watch(Underway(sum(done for done, _ in readings), sum(shares)))


def attempt(
    work: Work, pair: Pair, settings: str | None, overwrite: bool, progress: ProgressFile | None
) -> Outcome:
    """Runs on a worker. An executor may run it twice, if it takes that worker for dead."""
    try:
        check_input(pair.input)
        recording = JournalWriter.of(*pair, settings) if settings else None
        outcome = work(pair, overwrite, progress or no_progress, recording)
        return outcome._replace(entry=recording.entry) if recording else outcome
    except Exception as error:
        if not overwrite and os.path.isfile(pair.output):
            return Outcome(pair.input, State.SKIPPED)
        return Outcome(pair.input, State.FAILED, in_words(error))
    finally:
        if progress:
            progress.remove()


def _settled(
    pair: Pair, settings: str, journal_of: Callable[[Path], Journal], overwrite: bool
) -> Outcome | None:
    """The outcome, if it needs no worker."""
    input, output = pair
    try:
        with writing(output):
            _make_folder(output.parent, like=input.parent)
        check_place(output, input)
        if not overwrite and os.path.exists(output):
            standing = journal_of(output.parent).standing_of(input, output, settings)
            if standing is Standing.FOREIGN:
                warning = (
                    f"{quoted(output)} was left as it is, since it was edited or no batch made it "
                    "from this input; --overwrite replaces it"
                )
                return Outcome(input, State.SKIPPED, warnings=(warning,))
            if standing is Standing.CURRENT:
                return Outcome(input, State.SKIPPED)
        check_output(output, overwrite=True, input=input)
        if os.path.islink(output):
            raise failure("write", output, "it is a link, which may lead to an input")
    except FileError as error:
        return Outcome(input, State.FAILED, str(error))
    return None


def _make_folder(folder: Path, *, like: Path) -> None:
    """A private folder may be all that protects the files in it."""
    if not os.path.isdir(folder):
        _make_folder(folder.parent, like=like.parent)
        folder.mkdir(mode_allowed_by([like], folder.parent), exist_ok=True)


def _result_of(future: Future[Outcome], pair: Pair) -> Outcome:
    error = future.exception()
    return Outcome(pair.input, State.FAILED, in_words(error)) if error else future.result()


def _verified(outcome: Outcome, pair: Pair) -> Outcome:
    """With the names as the user gave them."""
    if outcome.state is State.WRITTEN and not _is_visible(pair.output):
        reason = "the worker wrote it where this machine cannot see it; they must share the folder"
        return Outcome(pair.input, State.FAILED, str(failure("find", pair.output, reason)))
    if (
        outcome.entry
    ):  # again, since over NFS and on Windows one worker's line can overwrite another's
        with suppress(FileError):
            outcome.entry.add_to(pair.output.parent)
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

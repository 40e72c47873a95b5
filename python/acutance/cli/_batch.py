"""Runs `sharpen` or `restore` on many files, or on other machines."""

import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from acutance._errors import AcutanceError, ArgumentError
from acutance.cli._bars import batch_bar
from acutance.cli._reporting import tell
from acutance.files.batch import Outcome, Pair, State, Work
from acutance.media.paths import as_path, check_input, check_output, quoted
from acutance.media.sequences import ImageSequence

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from acutance.files.batch import Entries
    from acutance.media.encoding import Encoding

_KINDS_SHOWN = 8


@dataclass(frozen=True)
class Batch:
    """The arguments that say which files, and where they are worked on."""

    inputs: list[str]
    output: str | None
    format: str | None
    jobs: int | None
    scheduler: str | None
    overwrite: bool

    def is_wanted(self) -> bool:
        """Or else it is one file, to be done in this process."""
        if self._is_many():
            return True
        if self.format is not None:
            raise ArgumentError("--format is for a batch; one file goes by its output's extension")
        if self.output not in (None, "-") and not Path(self.output or "").suffix:
            raise ArgumentError("the output must end in a format's extension, or in / for a folder")
        return self.scheduler is not None and not self._splits()

    @contextmanager
    def for_one_video(self) -> Iterator["Executor | None"]:
        """The workers to split it over, if that was asked for."""
        if (self.scheduler is None and (self.jobs or 1) == 1) or not self._splits():
            yield None
            return
        with self._workers() as executor:
            yield executor

    def run(self, doing: str, work: Work, encoding: "Encoding") -> None:
        from acutance.files.batch import HANDED_OVER, Tree, check_codec, run_batch, usual_jobs

        check_codec(encoding)
        entries, total = self._entries(encoding.lossless)
        at_once = (self.jobs or HANDED_OVER) if self.scheduler else 4 * (self.jobs or usual_jobs())
        tally = _Tally(set(map(Path, self.inputs)))
        with self._workers() as executor:
            if isinstance(entries, Tree):
                entries.make_output()
            try:
                with batch_bar(doing, total) as bar:
                    outcomes = run_batch(
                        entries,
                        work,
                        executor,
                        overwrite=self.overwrite,
                        at_once=at_once,
                        watch=bar.show_underway if bar else None,
                        keeps_record=isinstance(entries, Tree),
                    )
                    with closing(outcomes):
                        for outcome in outcomes:
                            done = tally.add(outcome)
                            if bar:
                                bar.show_done(done)
            finally:
                tell(tally.in_words())
        if failed := tally.counts[State.FAILED]:
            raise AcutanceError(f"{failed:,} of {_files(total)} failed, as named above")

    def _workers(self) -> "AbstractContextManager[Executor]":
        from acutance.files.batch import Processes, cluster, usual_jobs

        return cluster(self.scheduler) if self.scheduler else Processes(self.jobs or usual_jobs())

    def _splits(self) -> bool:
        from acutance.files import can_be_split

        if self.output is None or "-" in (*self.inputs, self.output):
            return False
        return can_be_split(
            as_path("the input", self.inputs[0]), as_path("the output", self.output)
        )

    def _is_many(self) -> bool:
        names = [each for each in (*self.inputs, self.output) if each and each != "-"]
        # A shell's pattern may match only one file.
        implied = bool(self.jobs or self.format) and not Path(self.output or "").suffix
        to_folder = self._ends_as_folder() or (implied and self.output != "-")
        return len(self.inputs) > 1 or to_folder or any(map(os.path.isdir, names))

    def _ends_as_folder(self) -> bool:
        return (self.output or "").endswith(("/", os.sep))

    def _entries(self, lossless: bool) -> tuple["Entries", int]:
        from acutance.files import check_formats
        from acutance.files.batch import Naming, Tree, check_folder_name

        if self.output is None:
            raise ArgumentError("name the output with -o")
        if "-" in (*self.inputs, self.output):
            raise ArgumentError("a pipe cannot be a part of a batch, nor reach a scheduler")
        inputs = [as_path("an input", each) for each in self.inputs]
        output = as_path("the output", self.output)
        if self._is_many():
            if not self._ends_as_folder():
                check_folder_name(output)
            tree = Tree(inputs, output, Naming(self.format, lossless), overwrite=self.overwrite)
            return tree, tree.total
        if ImageSequence.at(inputs[0]) or ImageSequence.written_for(inputs[0], output):
            raise ArgumentError("a scheduler takes a sequence only to make a video file of it")
        check_input(inputs[0])
        check_output(output, overwrite=self.overwrite, input=inputs[0])
        check_formats(inputs[0], output)
        return [Pair(inputs[0], output)], 1


class _Tally:
    def __init__(self, named: set[Path]) -> None:
        self.counts: Counter[State] = Counter()
        self._named = named
        self._strays: set[str] = set()
        self._started = time.monotonic()

    def add(self, outcome: Outcome) -> int:
        """Tells of it, and gives the number of stills and videos so far."""
        self.counts[outcome.state] += 1
        if outcome.message:
            message = outcome.named(outcome.message)
            tell(f"Error: {message}" if outcome.state is State.FAILED else message)
        for warning in outcome.warnings:
            tell(f"Warning: {outcome.named(warning)}")
        for note in outcome.notes:
            tell(f"Note: {outcome.named(note)}")
        if outcome.state is State.PASSED_OVER:
            path = outcome.input
            if path in self._named:
                tell(f"Warning: {quoted(path)} is not named like a still or a video; passed over")
            if len(self._strays) <= _KINDS_SHOWN:
                self._strays.add(repr(_kind_of(path))[1:-1])
        return self.counts.total() - self.counts[State.PASSED_OVER]

    def in_words(self) -> str:
        counts, seconds = self.counts, time.monotonic() - self._started
        lines = [f"Wrote {_files(counts[State.WRITTEN])} in {seconds:.1f} s"]
        if skipped := counts[State.SKIPPED]:
            lines.append(
                f"{skipped:,} skipped, as the output is there already; --overwrite redoes it"
            )
        if strays := counts[State.PASSED_OVER]:
            kinds = sorted(self._strays)[:_KINDS_SHOWN]
            if len(self._strays) > _KINDS_SHOWN:
                kinds.append("...")
            lines.append(f"{strays:,} passed over as stray: {' '.join(kinds)}")
        return "\n".join(lines)


def _kind_of(stray: Path) -> str:
    if os.path.isdir(stray):
        return f"{stray.name}/"
    return "._*" if stray.name.startswith("._") else stray.suffix.lower() or stray.name


def _files(count: int) -> str:
    return "1 file" if count == 1 else f"{count:,} files"

"""Sharpens many files into a folder."""

import logging
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from acutance.files._job import Progress, checked_progress
from acutance.files._operations import Function
from acutance.files._process import operation_and_encoding
from acutance.files._workers import checked_jobs
from acutance.files.batch._naming import Naming
from acutance.files.batch._outcome import State
from acutance.files.batch._running import HANDED_OVER, run_batch
from acutance.files.batch._tree import Tree, check_folder_name
from acutance.files.batch._work import Sharpening, check_codec
from acutance.filters import DEFAULT_FILTER, Filter
from acutance.media.paths import as_path

_log = logging.getLogger("acutance")


@dataclass(frozen=True)
class BatchSummary:
    """What `process_batch` did.

    Attributes:
        written: The number of outputs made.
        skipped: The number of outputs that were up to date, or that no batch made. Each of
            the latter has a warning.
        passed_over: The number of files and folders that are neither stills nor videos.
        failures: For each input that failed, the reason.
        warnings: For each input that has any, what its output could not keep.
    """

    written: int
    skipped: int
    passed_over: int
    failures: Mapping[Path, str]
    warnings: Mapping[Path, tuple[str, ...]]


def process_batch(
    inputs: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    filter: Filter | str | Function = DEFAULT_FILTER,
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    format: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
    **encoding: Any,
) -> BatchSummary:
    """Does what `process` does to each of many files, or to each still and video in a tree.

    A file that fails is logged and listed in the summary, and the rest are done.

    Args:
        inputs: A folder, which is mirrored in `output`; or several files and folders, each of
            which keeps its name there.
        output: A folder. It is made if need be, and never read as an input.
        filter: As for `process`. For other processes, a function must be one that they can import.
        executor: Any `concurrent.futures.Executor` whose workers see the same paths. It is not
            shut down. Without one, the files are done in turn on this thread.
        jobs: The most files that the executor has at a time; by default 512.
        format: An extension, such as "png" or "mkv", for all the stills or all the videos.
        overwrite: Whether to redo every file. Without it, an output that exists is redone only if
            a batch made it, and its input or the settings have changed since.
        progress: Called after each file with the number dealt with and the total.
        **encoding: As for `process`. Stills ignore the options that are for video.

    Returns:
        How many files were written and skipped, and why each failure failed.

    Raises:
        FileError: There is no still and no video among the inputs, or no folder for the output.
        AcutanceError: The executor broke down, or Dask's scheduler was silent for 30 seconds.
        ValueError, TypeError: An option cannot be used, or an output would fall on an input.
    """
    at_once = checked_jobs(executor, jobs) or HANDED_OVER
    report = checked_progress(progress)
    work = Sharpening(*operation_and_encoding(filter, encoding))
    several = isinstance(inputs, Iterable) and not isinstance(inputs, str | bytes)
    paths = [as_path("an input", each) for each in (inputs if several else [inputs])]  # type: ignore[union-attr]
    check_codec(work.encoding)
    check_folder_name(folder := as_path("output", output))
    tree = Tree(paths, folder, Naming(format, work.encoding.lossless), overwrite=overwrite)
    tree.make_output()

    counts: Counter[State] = Counter()
    failures, warnings = {}, {}
    with closing(run_batch(tree, work, executor, overwrite=overwrite, at_once=at_once)) as outcomes:
        for outcome in outcomes:
            counts[outcome.state] += 1
            if outcome.state is State.FAILED:
                failures[outcome.input] = outcome.message
                _log.warning("%s", outcome.named(outcome.message))
            if outcome.warnings:
                warnings[outcome.input] = outcome.warnings
            if outcome.state is not State.PASSED_OVER:
                report(counts.total() - counts[State.PASSED_OVER], tree.total)
    return BatchSummary(
        counts[State.WRITTEN], counts[State.SKIPPED], counts[State.PASSED_OVER], failures, warnings
    )

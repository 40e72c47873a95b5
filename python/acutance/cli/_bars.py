"""Progress bars, which show only on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress as Display

    from acutance.files import Progress
    from acutance.files.batch import Underway


@contextmanager
def progress_bar(doing: str) -> Iterator["Progress"]:
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    with _display(doing) as display:
        task = display.add_task("", total=None)
        yield lambda done, total: display.update(
            task, completed=done, total=total, description=f"{done}/{total or '?'}"
        )


@contextmanager
def batch_bar(doing: str, total: int) -> Iterator["BatchBar | None"]:
    if not sys.stderr.isatty():
        yield None
        return
    with _display(doing) as display:
        yield BatchBar(display, total)


class BatchBar:
    """It counts files, and moves with the frames of those that take long."""

    def __init__(self, display: "Display", total: int) -> None:
        self._display, self._total, self._done = display, total, 0
        self._task = display.add_task(f"0/{total}", total=total)

    def show_done(self, done: int) -> None:
        self._done = done
        self._display.update(self._task, completed=done, description=f"{done}/{self._total}")

    def show_underway(self, underway: "Underway") -> None:
        frames = f" files, and {underway.frames:,} frames" if underway.frames else ""
        self._display.update(
            self._task,
            completed=self._done + underway.files,
            description=f"{self._done}/{self._total}{frames}",
        )


def _display(doing: str) -> "Display":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn(doing),
        progress.BarColumn(),
        progress.TextColumn("{task.description}", style="progress.download"),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )

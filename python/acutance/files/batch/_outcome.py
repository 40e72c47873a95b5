"""A batch's unit of work, and what becomes of it."""

from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from acutance.media.paths import quoted

if TYPE_CHECKING:
    from acutance.files._job import OnWhole, Progress
    from acutance.files.batch._record import JournalEntry


class Pair(NamedTuple):
    input: Path
    output: Path


class State(Enum):
    WRITTEN = "written"
    SKIPPED = "skipped"  # its output is up to date, or is not the batch's own
    PASSED_OVER = "passed over"  # it is no still and no video
    FAILED = "failed"


class Outcome(NamedTuple):
    input: Path
    state: State
    message: str = ""  # why it failed, or what was found in it
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    entry: "JournalEntry | None" = None  # in the journal

    def named(self, text: str) -> str:
        name = quoted(self.input)
        return text if name in text else f"{name}: {text}"


class Underway(NamedTuple):
    """How far the files are that take long."""

    frames: int
    files: float  # the sum of the shares that are done


class Work(Protocol):
    """It is pickled, to be called in another process or on another machine."""

    def settings_for(self, pair: Pair) -> str:
        """A digest of all that decides the output, besides the input."""

    def __call__(
        self, pair: Pair, overwrite: bool, progress: "Progress", on_whole: "OnWhole | None"
    ) -> Outcome: ...

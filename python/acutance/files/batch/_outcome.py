"""A batch's unit of work, and what becomes of it."""

from collections.abc import Callable
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from acutance.files._paths import quoted

if TYPE_CHECKING:
    from acutance.files._job import Progress


class Pair(NamedTuple):
    input: Path
    output: Path


class State(Enum):
    WRITTEN = "written"
    SKIPPED = "skipped"  # its output was there already
    PASSED_OVER = "passed over"  # it is no still and no video
    FAILED = "failed"


class Outcome(NamedTuple):
    input: Path
    state: State
    message: str = ""  # why it failed, or what was found in it
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def named(self, text: str) -> str:
        name = quoted(self.input)
        return text if name in text else f"{name}: {text}"


class Underway(NamedTuple):
    """How far the files are that take long."""

    frames: int
    files: float  # the sum of the shares that are done


# Takes whether to overwrite. It is pickled, to be called in another process or on another machine.
Work = Callable[[Pair, bool, "Progress"], Outcome]

"""What a file job is asked to do, and what it reports."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from acutance._arguments import described
from acutance._errors import ArgumentTypeError
from acutance.files._drafts import whole_or_nothing
from acutance.files._encoding import Encoding
from acutance.files._operations import Likeness, Operation
from acutance.files._paths import failure
from acutance.files._sequences import Numbered, files_of
from acutance.files._workers import Workers

# Called with the frames done, and the total if it is known.
Progress = Callable[[int, int | None], object]
# Called with the draft, just before it is renamed.
OnWhole = Callable[[Path], object]

# Far above any camera, and far below what a small forged header can claim.
MAX_PIXELS = 500_000_000


@dataclass(frozen=True)
class Summary:
    """What `process` did.

    Attributes:
        frames: The number of frames or pages written.
        warnings: Whatever could not be kept as it was.
        notes: What was assumed or chosen, such as the range of the samples. Nothing was lost by it.
    """

    frames: int
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)


@dataclass
class Report:
    """Gathers a `Summary` while a job runs."""

    frames: int = 0
    lost: list[str] = field(default_factory=list)  # parts of the input, such as "colour profile"
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def summary(self) -> Summary:
        lost = (f"the output does not keep the input's {what}" for what in self.lost)
        warnings, notes = dict.fromkeys([*lost, *self.warnings]), dict.fromkeys(self.notes)
        return Summary(self.frames, tuple(warnings), tuple(notes))


@dataclass(frozen=True)
class Job:
    input: Path | None  # None is standard input
    output: Path | None
    operation: Operation
    encoding: Encoding
    overwrite: bool
    progress: Progress
    workers: Workers | None = None  # to split a video over
    on_whole: OnWhole | None = None

    @property
    def likeness(self) -> Likeness:
        return max(
            self.operation.likeness, Likeness.CHANGED if self.encoding.compare else Likeness.SAME
        )

    @property
    def inputs(self) -> list[Path]:
        return files_of(self.input) if self.input else []

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """Of an output that is one file."""
        assert self.output is not None
        with whole_or_nothing(self.output, overwrite=self.overwrite, inputs=self.inputs) as draft:
            yield draft
            if self.on_whole:
                self.on_whole(draft)

    def drafts(
        self, numbered: Numbered, warnings: list[str]
    ) -> AbstractContextManager[Callable[[int], Path]]:
        return numbered.written(warnings, overwrite=self.overwrite, inputs=self.inputs)


def no_progress(done: int, total: int | None) -> None:
    pass


def checked_progress(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise ArgumentTypeError(f"progress must be a function, not {described(progress)}")
    return no_progress if progress is None else progress


def check_size(path: Path | str, width: int, height: int, action: str = "read") -> None:
    if width * height > MAX_PIXELS:
        raise failure(action, path, f"{width}x{height} is over the limit of {MAX_PIXELS:,} pixels")

"""What a file job is asked to do."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from acutance._arguments import check_progress
from acutance.files._operations import Operation
from acutance.files._workers import Workers
from acutance.media.drafts import whole_or_nothing
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input, is_named_as_still
from acutance.media.metadata import Likeness
from acutance.media.scan import Scan
from acutance.media.sequences import ImageSequence

# Called with the frames done, and the total if it is known.
Progress = Callable[[int, int | None], object]
# Called with the draft, just before it is renamed.
OnWhole = Callable[[Path], object]


@dataclass(frozen=True)
class Job:
    input: Input
    output: Path | None  # None is standard output
    operation: Operation
    encoding: Encoding
    overwrite: bool
    progress: Progress
    workers: Workers | None = None  # to split a video over
    on_whole: OnWhole | None = None
    scan: Scan | None = None  # of a video, once it has been looked at

    @property
    def likeness(self) -> Likeness:
        return max(
            self.operation.likeness, Likeness.CHANGED if self.encoding.compare else Likeness.SAME
        )

    @property
    def is_one_frame(self) -> bool:
        """Of a video: that only the frame at its start is wanted, as a still."""
        is_a_moment = self.encoding.start is not None and self.encoding.duration is None
        return is_a_moment and is_named_as_still(self.output) and not ImageSequence.at(self.output)

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """Of an output that is one file."""
        assert self.output is not None
        with whole_or_nothing(
            self.output, overwrite=self.overwrite, inputs=self.input.files
        ) as draft:
            yield draft
            if self.on_whole:
                self.on_whole(draft)

    def drafts(
        self, sequence: ImageSequence, warnings: list[str]
    ) -> AbstractContextManager[Callable[[int], Path]]:
        return sequence.written(warnings, overwrite=self.overwrite, inputs=self.input.files)


def no_progress(done: int, total: int | None) -> None:
    pass


def checked_progress(progress: Progress | None) -> Progress:
    check_progress(progress)
    return no_progress if progress is None else progress

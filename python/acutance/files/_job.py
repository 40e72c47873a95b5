"""What a file job is asked to do, and what it reports."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from acutance._arguments import described, number
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance.filters._base import Filter

# Called with the frames done, and the total if it is known.
Progress = Callable[[int, int | None], object]

# Far above any camera, and far below what a small forged header can claim.
MAX_PIXELS = 500_000_000


@dataclass(frozen=True)
class Summary:
    """What `process` did: the frames written, and whatever it could not keep as it was."""

    frames: int
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Encoding:
    lossless: bool = False
    codec: str | None = None
    crf: float | None = None
    preset: str | None = None

    def __post_init__(self) -> None:
        for name, value in (("codec", self.codec), ("preset", self.preset)):
            if value is not None and not isinstance(value, str):
                raise ArgumentTypeError(f"{name} must be text, not {described(value)}")
        if self.crf is not None:
            number("crf", self.crf, 0, 63)
            if self.lossless:
                raise ArgumentError("crf sets the quality of a lossy encoding: drop it or lossless")


@dataclass(frozen=True)
class Job:
    input: Path
    output: Path
    filter: Filter
    encoding: Encoding
    overwrite: bool
    progress: Progress

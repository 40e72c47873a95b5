"""What a file job is asked to do, and what it reports."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from acutance._arguments import described, number
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance.files._operations import Operation
from acutance.files._paths import failure

# Called with the frames done, and the total if it is known.
Progress = Callable[[int, int | None], object]

# Far above any camera, and far below what a small forged header can claim.
MAX_PIXELS = 500_000_000
_MAX_SCALE = 16
_MAX_SECONDS = 1e8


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
    start: float | None = None
    duration: float | None = None
    compare: bool = False
    scale: float = 1

    def __post_init__(self) -> None:
        for name, value in (("codec", self.codec), ("preset", self.preset)):
            if value is not None and not isinstance(value, str):
                raise ArgumentTypeError(f"{name} must be text, not {described(value)}")
        if self.crf is not None:
            number("crf", self.crf, 0, 63)
            if self.lossless:
                raise ArgumentError("crf sets the quality of a lossy encoding: drop it or lossless")
        scale = 1 if self.scale is None else self.scale
        object.__setattr__(self, "scale", number("scale", scale, 1, _MAX_SCALE))
        for name in ("start", "duration"):
            if (time := getattr(self, name)) is not None:
                object.__setattr__(self, name, _seconds(name, time))

    @property
    def has_codec_options(self) -> bool:
        return (self.codec, self.crf, self.preset) != (None, None, None)


@dataclass(frozen=True)
class Job:
    input: Path | None  # None is standard input
    output: Path | None
    operation: Operation
    encoding: Encoding
    overwrite: bool
    progress: Progress


def no_progress(done: int, total: int | None) -> None:
    pass


def checked_progress(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise ArgumentTypeError(f"progress must be a function, not {described(progress)}")
    return no_progress if progress is None else progress


def check_size(path: Path | str, width: int, height: int, action: str = "read") -> None:
    if width * height > MAX_PIXELS:
        raise failure(action, path, f"{width}x{height} is over the limit of {MAX_PIXELS:,} pixels")


def _seconds(name: str, time: object) -> float:
    if isinstance(time, str):
        if not re.fullmatch(r"([0-9]{1,9}:){0,2}([0-9]{1,9}\.?|[0-9]{0,9}\.[0-9]+)", time.strip()):
            raise ArgumentError(f"{name} must be seconds, or like 1:02:03.5, not {time[:40]!r}")
        time = sum(float(part) * 60**i for i, part in enumerate(reversed(time.split(":"))))
    return number(name, time, 0, _MAX_SECONDS, above=name == "duration")

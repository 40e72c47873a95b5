"""The interface of a source."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple, Self

from acutance._arguments import described, number, whole_number
from acutance._errors import ArgumentTypeError, SourceError
from acutance.live.sources._capture import Capture

_MAX_SIDE = 16384
# Back ends report 0, -1 or a clock's rate, such as 1000 or 90000, for a rate they do not know.
_MAX_RATE = 999


@dataclass(frozen=True)
class Mode:
    """What a source gives. `fps` is None if unknown; `format` is its own name, such as "YUYV"."""

    width: int
    height: int
    fps: float | None
    format: str

    def __str__(self) -> str:
        rate = "" if self.fps is None else f" at {self.fps:.4g} fps"
        return f"{self.width}x{self.height} {self.format}{rate}"


@dataclass(frozen=True)
class Request:
    """What the caller asks of a source. None leaves the choice to the source."""

    size: tuple[int, int] | None = None
    fps: float | None = None
    timeout: float | None = None

    @classmethod
    def checked(cls, size: object, fps: object, timeout: object) -> Self:
        sides = None
        if size is not None:
            if not isinstance(size, tuple | list) or len(size) != 2:
                raise ArgumentTypeError(f"size must be (width, height), not {described(size)}")
            sides = (
                whole_number("the width", size[0], 1, _MAX_SIDE),
                whole_number("the height", size[1], 1, _MAX_SIDE),
            )
        return cls(
            sides,
            None if fps is None else number("fps", fps, 0.001, _MAX_RATE),
            None if timeout is None else number("timeout", timeout, 0, 86_400, above=True),
        )

    def refused_by(self, mode: Mode) -> str:
        """The parts of the request that `mode` does not meet, in words."""
        refused = []
        if self.size and self.size != (mode.width, mode.height):
            refused.append("{}x{}".format(*self.size))
        if self.fps and mode.fps and not math.isclose(self.fps, mode.fps, rel_tol=0.01):
            refused.append(f"{self.fps:.4g} fps")
        return " at ".join(refused)


class Connection(NamedTuple):
    """An open source. `captures` stops at the source's end, and raises on its failure."""

    captures: Iterator[Capture]
    live: bool
    fps: float | None
    format: str


class Source(ABC):
    default_timeout = 5.0
    reopens = False  # whether connecting again can bring a lost source back
    awaited = True  # whether `stream` waits for the first frame

    def __init__(self, name: str, request: Request) -> None:
        self.name = name  # for messages, so never with a password
        self.request = request
        self.timeout = request.timeout or self.default_timeout
        self.opening_timeout = 2 * self.timeout

    @abstractmethod
    def connect(self) -> AbstractContextManager[Connection]:
        """Is entered, read and left on one thread, and may block on it for any time."""

    def silent_for(self, seconds: float) -> SourceError:
        return SourceError(f"{self.name} gave no frame for {seconds:g} s")


def known_rate(reported: float) -> float | None:
    return reported if 0 < reported <= _MAX_RATE else None

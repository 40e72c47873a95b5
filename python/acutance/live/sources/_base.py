"""The interface of a source."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

from acutance._arguments import described, number, one_of, whole_number
from acutance._errors import ArgumentError, ArgumentTypeError, SourceError
from acutance.live._pacing import Playout
from acutance.live.sources._capture import Capture

if TYPE_CHECKING:
    from acutance.media.encoding import Encoding
    from acutance.media.scan import Scan
    from acutance.media.trust import Trust
    from acutance.media.video.dropped import SoundUse
    from acutance.media.video.reading.sound import Sound, SoundForm

Transport = Literal["tcp", "udp"]
ControlValue = float | str

_MAX_SIDE = 16384
# Back ends report 0, -1 or a clock's rate, such as 1000 or 90000, for a rate they do not know.
_MAX_RATE = 999


@dataclass(frozen=True)
class Mode:
    """The kind of frames that a source gives.

    Attributes:
        width, height: In pixels.
        fps: Frames a second, or None if that is unknown.
        format: The source's own name for it, such as "YUYV".
    """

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
    transport: str | None = None
    format: str | None = None
    controls: Mapping[str, ControlValue] = field(default_factory=dict)
    trust: "Trust | None" = None  # None is the system's

    @classmethod
    def checked(
        cls,
        size: object,
        fps: object,
        timeout: object,
        transport: object,
        format: object,
        controls: object,
        trust: "Trust | None" = None,
    ) -> Self:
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
            None if transport is None else one_of("transport", transport, ("tcp", "udp")),
            None if format is None else _checked_format(format),
            _checked_controls({} if controls is None else controls),
            trust,
        )

    def refused_by(self, mode: Mode) -> str:
        """The parts of the request that `mode` does not meet, in words."""
        refused = []
        if self.size and self.size != (mode.width, mode.height):
            refused.append("{}x{}".format(*self.size))
        if self.fps and mode.fps and not math.isclose(self.fps, mode.fps, rel_tol=0.01):
            refused.append(f"{self.fps:.4g} fps")
        if self.format and self.format != mode.format:
            refused.insert(0, self.format)
        return " at ".join(refused)


@dataclass
class Demand:
    """What the frames are wanted for. It may change while the source is open."""

    sound: bool = True  # until it is clear that nobody listens, or its start would be lost
    is_recorded: bool = False  # then a live source's frames wait for the consumer
    every_frame: bool = False
    knows_of_damage: bool = False  # which is said once, and not for each connection


class Connection(NamedTuple):
    """An open source. `captures` stops at the source's end, and raises on its failure."""

    captures: Iterator["Capture | Sound | None"]  # None only lets a closed stream's reader leave
    live: bool
    fps: float | None
    format: str
    sound: "SoundForm | None" = None
    playout: Playout | None = None  # of a source that keeps its frames until they are taken
    patience: float = 0  # seconds that it may be silent, beyond the deadline
    keeps_its_clock: bool = False  # from one connection to the next, unless it is restarted


class Source(ABC):
    default_timeout = 5.0
    reopens = False  # whether connecting again can bring a lost source back
    has_controls = False
    is_video = True  # or else its frames may be slices or exposures, which are not to be mixed
    may_hide_fields = True  # in frames that are not marked so, as a capture card's
    path: Path | None = None  # of a file, which no output may replace
    awaited = True  # whether `stream` waits for the first frame

    def __init__(self, name: str, request: Request) -> None:
        self.name = name  # for messages, so never with a password
        self.request = request
        self.demand = Demand()
        # Warnings about all but its picture, for an output that has that and perhaps the sound.
        self.left_out: Callable[[SoundUse], tuple[str, ...]] = lambda _: ()
        self.controls: dict[str, ControlValue] = {}  # as the camera granted them
        self.timeout = request.timeout or self.default_timeout
        self.opening_timeout = 2 * self.timeout

    def prepare(self) -> None:  # noqa: B027
        """Is called once before any connection, on the thread that asked for the stream."""

    def scan(self, encoding: "Encoding") -> "Scan | None":
        """What is to be done about its fields, if it can be looked at beforehand."""
        return None

    @abstractmethod
    def connect(self) -> AbstractContextManager[Connection]:
        """Is entered, read and left on one thread, and may block on it for any time."""

    def silent_for(self, seconds: float) -> SourceError:
        return SourceError(f"{self.name} gave no frame for {seconds:g} s")


def known_rate(reported: float) -> float | None:
    return reported if 0 < reported <= _MAX_RATE else None


def _checked_format(format: object) -> str:
    if not isinstance(format, str) or not re.fullmatch("[A-Za-z0-9]{1,4}", format):
        raise ArgumentError(
            f"a camera's format is a code such as MJPG or Y16, not {described(format)}"
        )
    return format.upper()


def _checked_controls(controls: object) -> dict[str, ControlValue]:
    if not isinstance(controls, Mapping) or not all(isinstance(name, str) for name in controls):
        raise ArgumentTypeError(f"controls must be like {{'gain': 4}}, not {described(controls)}")
    return {name: _control_value(name, value) for name, value in controls.items()}


def _control_value(name: str, value: object) -> ControlValue:
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            return str(value).strip().lower()
    return number(f"the control {name!r}", value, -(2**31), 2**31 - 1)

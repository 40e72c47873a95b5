"""What the window's process is sent, and what it answers."""

from typing import Literal, NamedTuple

from acutance._pixels import Pixels


class Scene(NamedTuple):
    picture: Pixels | None = None  # without one, only input is collected
    is_full_screen: bool = False


class Pointer(NamedTuple):
    action: Literal["press", "drag", "release", "wheel up", "wheel down"]
    x: int
    y: int


class WindowEvents(NamedTuple):
    size: tuple[int, int]  # of the area for the picture; zero until it is known
    keys: str
    pointer: list[Pointer]
    closed: bool

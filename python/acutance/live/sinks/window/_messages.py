"""What the window's process answers to each picture."""

from typing import Literal, NamedTuple


class Pointer(NamedTuple):
    action: Literal["press", "drag", "release"]
    x: int
    y: int


class Report(NamedTuple):
    size: tuple[int, int]  # of the area for the picture; zero until it is known
    keys: str
    pointer: list[Pointer]
    closed: bool

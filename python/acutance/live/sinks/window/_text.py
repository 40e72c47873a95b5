"""Lettering for the window."""

from acutance._pixels import Pixels
from acutance.live._opencv import opencv

Colour = tuple[int, int, int]

WHITE = (240, 240, 240)
GREY = (160, 160, 160)
AMBER = (70, 190, 255)
LINE_HEIGHT = 24

_SCALE = 0.5
_BASELINE = 17


def width_of(text: str) -> int:
    cv2 = opencv()
    return int(cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, _SCALE, 1)[0][0])


def write(area: Pixels, text: str, left: int, top: int, colour: Colour = WHITE) -> None:
    cv2 = opencv()
    origin = left, top + _BASELINE
    cv2.putText(area, text, origin, cv2.FONT_HERSHEY_SIMPLEX, _SCALE, colour, 1, cv2.LINE_AA)


def caption(area: Pixels, text: str, x: int, top: int, *, right_aligned: bool = False) -> None:
    """Text on a dark ground, to be read over a picture."""
    width = width_of(text) + 12
    left = x - width if right_aligned else x
    area[top : top + LINE_HEIGHT, max(left, 0) : max(left + width, 0)] //= 3
    write(area, text, left + 6, top)

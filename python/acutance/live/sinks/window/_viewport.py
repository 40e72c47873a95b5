"""The picture in the window: before and after, at any zoom."""

import math
from dataclasses import dataclass

from acutance._pixels import Pixels
from acutance.live._opencv import opencv
from acutance.live.sinks.window._text import WHITE, caption

_GRIP = 16
_MOST_ZOOM = 32


@dataclass
class Viewport:
    split: float | None = 0.5  # the share of the visible width that shows the original
    zoom: float | None = None  # the screen's pixels for each of the frame's; None fits it in
    centre_x: float = 0.5  # where a zoomed view looks, as shares of the frame
    centre_y: float = 0.5

    def __post_init__(self) -> None:
        self._left, self._width = 0, 1
        self._frame_size = self._room = (1, 1)
        self._panning_from: tuple[int, int] | None = None

    @property
    def scale(self) -> float:
        return self.zoom or self._fitting_scale

    def draw(self, area: Pixels, after: Pixels, before: Pixels | None) -> None:
        self._frame_size = after.shape[1], after.shape[0]
        self._room = area.shape[1], area.shape[0]
        after = self._visible(after)
        height, self._width = after.shape[:2]
        top, self._left = (area.shape[0] - height) // 2, (area.shape[1] - self._width) // 2
        picture = area[top : top + height, self._left : self._left + self._width]
        picture[:] = after
        if self.split is not None and before is not None:
            line = min(round(self.split * self._width), self._width - 1)
            picture[:, :line] = self._visible(before)[:, :line]
            picture[:, line] = WHITE
            caption(picture, "before", line - 6, 6, right_aligned=True)
            caption(picture, "after", line + 7, 6)

    def zoom_by(self, factor: float, about: tuple[int, int] | None = None) -> None:
        """What lies under the point `about` stays there. By default that is the middle."""
        old, new = self.scale, min(self.scale * factor, _MOST_ZOOM)
        if new <= self._fitting_scale * 1.001:
            self.zoom, self.centre_x, self.centre_y = None, 0.5, 0.5
            return
        self.zoom = new
        if about is not None:
            shift = 1 / old - 1 / new
            self.centre_x += (about[0] - self._room[0] / 2) * shift / self._frame_size[0]
            self.centre_y += (about[1] - self._room[1] / 2) * shift / self._frame_size[1]

    def press(self, x: int, y: int) -> None:
        """Dragging moves the dividing line. In a zoomed view, away from the line, it pans."""
        on_line = self.split is not None and abs(x - self._left - self.split * self._width) < _GRIP
        self._panning_from = (x, y) if self.zoom and not on_line else None
        self.drag(x, y)

    def drag(self, x: int, y: int) -> None:
        if self._panning_from is not None:
            self.centre_x -= (x - self._panning_from[0]) / self._frame_size[0] / self.scale
            self.centre_y -= (y - self._panning_from[1]) / self._frame_size[1] / self.scale
            self._panning_from = x, y
        elif self.split is not None:
            self.split = min(max((x - self._left) / self._width, 0), 1)

    @property
    def _fitting_scale(self) -> float:
        return min(room / size for room, size in zip(self._room, self._frame_size, strict=True))

    def _visible(self, image: Pixels) -> Pixels:
        scale, (width, height) = self.scale, self._frame_size
        if self.zoom:
            columns, self.centre_x = _span(self.centre_x, math.ceil(self._room[0] / scale), width)
            rows, self.centre_y = _span(self.centre_y, math.ceil(self._room[1] / scale), height)
            image = image[rows, columns]
        size = max(round(image.shape[1] * scale), 1), max(round(image.shape[0] * scale), 1)
        if size != image.shape[1::-1]:
            cv2 = opencv()
            # Averaging is several times slower, and linear aliases only below half size. Far in,
            # the pixels themselves are what one wants to see.
            method = cv2.INTER_AREA if scale < 0.5 else cv2.INTER_LINEAR
            is_far_in = self.zoom and scale >= 4
            image = cv2.resize(
                image, size, interpolation=cv2.INTER_NEAREST if is_far_in else method
            )
        return image[: self._room[1], : self._room[0]]


def _span(centre: float, room: int, length: int) -> tuple[slice, float]:
    """The part of an axis that fits around `centre`, and the nearest centre that it can have."""
    room = min(room, length)
    start = min(max(centre * length - room / 2, 0), length - room)
    return slice(round(start), round(start) + room), (start + room / 2) / length

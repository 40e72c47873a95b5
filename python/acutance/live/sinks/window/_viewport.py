"""The picture in the window: before and after, fitted or at 1:1."""

from dataclasses import dataclass

from acutance._pixels import Pixels
from acutance.live._frame import Frame, shown
from acutance.live._opencv import opencv
from acutance.live.sinks.window._text import WHITE, caption

_GRIP = 16


@dataclass
class Viewport:
    split: float | None = 0.5  # the share of the visible width that shows the original
    zoomed: bool = False
    centre_x: float = 0.5  # where a zoomed view looks, as shares of the frame
    centre_y: float = 0.5

    def __post_init__(self) -> None:
        self._left, self._width = 0, 1
        self._frame_size = (1, 1)
        self._panning_from: tuple[int, int] | None = None

    def draw(self, area: Pixels, frame: Frame) -> None:
        image = shown(frame)
        self._frame_size = image.shape[1], image.shape[0]
        after = self._visible(image, area)
        height, self._width = after.shape[:2]
        top, self._left = (area.shape[0] - height) // 2, (area.shape[1] - self._width) // 2
        picture = area[top : top + height, self._left : self._left + self._width]
        picture[:] = after
        if self.split is not None:
            line = min(round(self.split * self._width), self._width - 1)
            picture[:, :line] = self._visible(shown(frame, original=True), area)[:, :line]
            picture[:, line] = WHITE
            caption(picture, "before", line - 6, 6, right_aligned=True)
            caption(picture, "after", line + 7, 6)

    def press(self, x: int, y: int) -> None:
        """Dragging moves the dividing line. In a zoomed view, away from the line, it pans."""
        on_line = self.split is not None and abs(x - self._left - self.split * self._width) < _GRIP
        self._panning_from = (x, y) if self.zoomed and not on_line else None
        self.drag(x, y)

    def drag(self, x: int, y: int) -> None:
        if self._panning_from is not None:
            self.centre_x -= (x - self._panning_from[0]) / self._frame_size[0]
            self.centre_y -= (y - self._panning_from[1]) / self._frame_size[1]
            self._panning_from = x, y
        elif self.split is not None:
            self.split = min(max((x - self._left) / self._width, 0), 1)

    def _visible(self, image: Pixels, area: Pixels) -> Pixels:
        height, width = image.shape[:2]
        if self.zoomed:
            columns, self.centre_x = _span(self.centre_x, area.shape[1], width)
            rows, self.centre_y = _span(self.centre_y, area.shape[0], height)
            return image[rows, columns]
        scale = min(area.shape[1] / width, area.shape[0] / height)
        size = max(round(width * scale), 1), max(round(height * scale), 1)
        if size == (width, height):
            return image
        cv2 = opencv()
        # Averaging is several times slower, and linear aliases only below half size.
        method = cv2.INTER_AREA if scale < 0.5 else cv2.INTER_LINEAR
        resized: Pixels = cv2.resize(image, size, interpolation=method)
        return resized


def _span(centre: float, room: int, length: int) -> tuple[slice, float]:
    """The part of an axis that fits around `centre`, and the centre that this really has."""
    room = min(room, length)
    start = min(max(round(centre * length - room / 2), 0), length - room)
    return slice(start, start + room), (start + room / 2) / length

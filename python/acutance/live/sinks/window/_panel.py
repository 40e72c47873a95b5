"""The strip under the picture: status, sliders and keys.

The sliders are drawn, because OpenCV's own show only whole numbers, and cannot be removed when
the filter changes.
"""

from dataclasses import dataclass

from acutance._pixels import Pixels
from acutance.filters import Slider
from acutance.live._opencv import opencv
from acutance.live.sinks.window._text import AMBER, GREY, LINE_HEIGHT, WHITE, width_of, write

_KEYS = "b  before/after      z  zoom 1:1      f  next filter      s  snapshot      q  quit"
_MARGIN = 12
_PADDING = 6
_NARROWEST_COLUMN = 320
_GROUND = 32
_RAIL = (90, 90, 90)
_KNOB = (255, 190, 110)


@dataclass(frozen=True)
class Track:
    """Where a slider is, within the panel."""

    slider: Slider
    label_left: int
    left: int
    right: int
    top: int

    def stop_at(self, x: int) -> int:
        return round((x - self.left) / max(self.right - self.left, 1) * self.slider.last)


class Panel:
    def __init__(self, sliders: list[Slider], width: int) -> None:
        columns = max(min(width // _NARROWEST_COLUMN, len(sliders)), 1)
        column_width = width // columns
        self._tracks = []
        for index, slider in enumerate(sliders):
            row, column = divmod(index, columns)
            start = column * column_width + _MARGIN
            left = start + width_of(f"{slider.label} 0.000") + _MARGIN
            right = (column + 1) * column_width - 2 * _MARGIN
            self._tracks.append(
                Track(slider, start, left, right, _PADDING + (row + 1) * LINE_HEIGHT)
            )
        self.height = 2 * _PADDING + (2 + -(-len(sliders) // columns)) * LINE_HEIGHT

    def track_at(self, x: int, y: int) -> Track | None:
        for track in self._tracks:
            if (
                0 <= y - track.top < LINE_HEIGHT
                and track.left - _MARGIN <= x <= track.right + _MARGIN
            ):
                return track
        return None

    def draw(self, area: Pixels, status: str, filter_text: str, notice: str | None) -> None:
        cv2 = opencv()
        area[:] = _GROUND
        write(area, status, _MARGIN, _PADDING)
        left = max(area.shape[1] - _MARGIN - width_of(filter_text), width_of(status) + 3 * _MARGIN)
        write(area, filter_text, left, _PADDING, _KNOB)
        for track in self._tracks:
            slider, middle = track.slider, track.top + LINE_HEIGHT // 2
            knob = track.left + (track.right - track.left) * slider.stop // slider.last
            write(area, f"{slider.label} {slider.text}", track.label_left, track.top, WHITE)
            cv2.line(area, (track.left, middle), (track.right, middle), _RAIL, 2)
            cv2.circle(area, (knob, middle), 7, _KNOB, cv2.FILLED, cv2.LINE_AA)
        bottom_line = self.height - _PADDING - LINE_HEIGHT
        write(area, notice or _KEYS, _MARGIN, bottom_line, AMBER if notice else GREY)

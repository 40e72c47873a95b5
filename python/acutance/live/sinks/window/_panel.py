"""The strip under the picture: sliders, buttons and the status.

They are drawn, because OpenCV's own sliders show only whole numbers, and cannot be removed when
the filter changes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from acutance._pixels import Pixels
from acutance.filters import Slider
from acutance.live._opencv import opencv
from acutance.live.sinks.window._text import AMBER, GREY, LINE_HEIGHT, WHITE, width_of, write

_MARGIN = 12
_GAP = 6
_BUTTON_HEIGHT = 28
_NARROWEST_COLUMN = 380
_GROUND = 32
_RAIL = (110, 110, 110)
_ACCENT = (255, 190, 110)


@dataclass(frozen=True)
class Button:
    label: str
    key: str  # as it is shown; none if it is empty
    act: Callable[[], None]
    is_on: bool = False

    @property
    def width(self) -> int:
        return width_of(self.label) + (width_of(self.key) + _GAP if self.key else 0) + 2 * _GAP + 4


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


class ControlBar:
    def __init__(
        self, sliders: Sequence[Slider], groups: Sequence[Sequence[Button]], width: int
    ) -> None:
        """From the top: the sliders, the groups of buttons, and a line of status."""
        self._width, self.height = width, _GAP
        self._tracks: list[Track] = []
        self._buttons: list[tuple[Button, int, int]] = []
        self._add_sliders([each for each in sliders if each.is_strength], LINE_HEIGHT)
        self._add_sliders([each for each in sliders if not each.is_strength], 2 * LINE_HEIGHT - 4)
        self._add_buttons(groups)
        self.height += LINE_HEIGHT + _GAP

    def control_at(self, x: int, y: int) -> Track | Button | None:
        for track in self._tracks:
            is_along = track.left - _MARGIN <= x <= track.right + _MARGIN
            if is_along and 0 <= y - track.top < LINE_HEIGHT:
                return track
        for button, left, top in self._buttons:
            if 0 <= x - left < button.width and 0 <= y - top < _BUTTON_HEIGHT:
                return button
        return None

    def draw(self, area: Pixels, status: str, filter_text: str, notice: str | None) -> None:
        area[:] = _GROUND
        for track in self._tracks:
            _draw_track(area, track)
        for button, left, top in self._buttons:
            _draw_button(area, button, left, top)
        top = self.height - LINE_HEIGHT - _GAP // 2
        write(area, notice or status, _MARGIN, top, AMBER if notice else GREY)
        left = self._width - _MARGIN - width_of(filter_text)
        if left > width_of(notice or status) + 2 * _MARGIN:
            write(area, filter_text, left, top, _ACCENT)

    def _add_sliders(self, sliders: Sequence[Slider], row_height: int) -> None:
        columns = max(min(self._width // _NARROWEST_COLUMN, len(sliders)), 1)
        column_width = self._width // columns
        labels = (f"{each.title}  {max(each.choices, key=len, default='0.00')}" for each in sliders)
        indent = max(map(width_of, labels), default=0) + 2 * _MARGIN
        for index, slider in enumerate(sliders):
            row, column = divmod(index, columns)
            start = column * column_width + _MARGIN
            left = start + indent
            right = (column + 1) * column_width - 2 * _MARGIN
            self._tracks.append(Track(slider, start, left, right, self.height + row * row_height))
        self.height += -(-len(sliders) // columns) * row_height

    def _add_buttons(self, groups: Sequence[Sequence[Button]]) -> None:
        left, top = _MARGIN, self.height + _GAP
        for group in groups:
            for button in group:
                if left > _MARGIN and left + button.width > self._width - _GAP:
                    left, top = _MARGIN, top + _BUTTON_HEIGHT + _GAP
                self._buttons.append((button, left, top))
                left += button.width + _GAP
            left += _MARGIN
        self.height = top + _BUTTON_HEIGHT


def _draw_track(area: Pixels, track: Track) -> None:
    cv2 = opencv()
    slider, middle = track.slider, track.top + LINE_HEIGHT // 2
    knob = track.left + (track.right - track.left) * slider.stop // slider.last
    write(area, f"{slider.title}  {slider.text}", track.label_left, track.top)
    if not slider.is_strength:
        write(area, slider.about, track.label_left, track.top + LINE_HEIGHT - 6, GREY)
    cv2.line(area, (track.left, middle), (track.right, middle), _RAIL, 2)
    cv2.circle(area, (knob, middle), 7, _ACCENT, cv2.FILLED, cv2.LINE_AA)


def _draw_button(area: Pixels, button: Button, left: int, top: int) -> None:
    corner = left + button.width - 1, top + _BUTTON_HEIGHT - 1
    opencv().rectangle(area, (left, top), corner, _ACCENT if button.is_on else _RAIL)
    write(area, button.label, left + _GAP + 2, top + 2, _ACCENT if button.is_on else WHITE)
    write(area, button.key, left + 2 * _GAP + 2 + width_of(button.label), top + 2, GREY)

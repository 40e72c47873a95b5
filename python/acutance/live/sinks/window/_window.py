"""The window as a sink: draws what it shows, and acts on keys and the mouse."""

import logging
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from acutance._errors import ArgumentError, FileError, OutputError
from acutance._pixels import Pixels
from acutance.filters import Filter, moved, sliders_of
from acutance.live._controls import OFFERED
from acutance.live._frame import Frame, shown
from acutance.live._paused import Paused
from acutance.live.sinks._base import Sink
from acutance.live.sinks.window._display import Display
from acutance.live.sinks.window._messages import Pointer, Scene
from acutance.live.sinks.window._panel import Button, ControlBar, Track
from acutance.live.sinks.window._snapshot import save_snapshot
from acutance.live.sinks.window._viewport import Viewport

_log = logging.getLogger("acutance")

# With its panel. OpenCV cannot tell a screen's size, and this leaves one of 1366x768 its bars.
_LARGEST_AT_FIRST = (1280, 660)
_NARROWEST_AT_FIRST = 640
_LEAST_HEIGHT_AT_FIRST = 240  # of the picture's area
_ZOOM_STEP = 2**0.25
_NOTICE_TIME = 4
_REFRESH = 0.25  # of the status, while no frame comes


class Window(Sink):
    name = "the window"
    takes_any_size = True

    def __init__(self) -> None:
        self._display = Display()
        self._viewport = Viewport()
        self._frame: Frame | None = None
        self._paused: Paused | None = None
        self._size: tuple[int, int] | None = None
        self._is_full_screen = False
        self._shows_all_settings = False
        self._panel = ControlBar([], [], 1)
        self._panel_top = 0
        self._held: Track | Viewport | None = None
        self._notice, self._notice_until = "", 0.0
        self._redraw_at = 0.0
        self._set_aside: dict[type, Filter] = {}

    def write(self, frame: Frame) -> None:
        self._frame = frame
        self._exchange(self._draw(frame))

    def idle(self) -> None:
        due = time.perf_counter() >= self._redraw_at
        self._exchange(self._draw(self._frame) if due and self._frame else None)

    def close(self) -> None:
        self._display.close()

    def _exchange(self, picture: Pixels | None) -> None:
        if self.controls.stopped.is_set():
            return
        report = self._display.show(Scene(picture, self._is_full_screen))
        if report is None:
            raise OutputError(self._display.why_gone())
        if report.closed:
            self.controls.stop()
        if self._size is not None and min(report.size) > 0:
            self._size = report.size
        for event in report.pointer:
            self._on_pointer(event)
        if action := report.keys and self._keys().get(report.keys.lower()):
            action()
        if report.pointer or report.keys:
            self._redraw_at = 0

    def _draw(self, frame: Frame) -> Pixels:
        frame = self._on_show(frame)
        filter, after = self.controls.frames.filter, shown(frame)
        width, height = self._size = self._size or self._first_size(after)
        self._panel = self._panel_for(width)
        self._panel_top = max(height - self._panel.height, 1)

        canvas = np.zeros((self._panel_top + self._panel.height, width, 3), np.uint8)
        before = None if self._viewport.split is None else shown(frame, original=True)
        self._viewport.draw(canvas[: self._panel_top], after, before)
        now = time.perf_counter()
        status = f"{self._viewport.scale:.0%}   {self.controls.status()}"
        notice = self._notice if now < self._notice_until else None
        self._panel.draw(canvas[self._panel_top :], status, filter.text, notice)
        self._redraw_at = now + _REFRESH
        return canvas

    def _on_show(self, newest: Frame) -> Frame:
        return self._paused.frame() if self._paused else newest

    def _first_size(self, picture: Pixels) -> tuple[int, int]:
        """A narrower window has a taller panel, so the picture shrinks until both fit."""
        height, width = picture.shape[:2]
        wide = min(width, _LARGEST_AT_FIRST[0])
        while True:
            across, down = max(wide, _NARROWEST_AT_FIRST), round(height * wide / width)
            down = max(down, _LEAST_HEIGHT_AT_FIRST) + self._panel_for(across).height
            if down <= _LARGEST_AT_FIRST[1] or across == _NARROWEST_AT_FIRST:
                return across, min(down, _LARGEST_AT_FIRST[1])
            wide -= 16

    def _panel_for(self, width: int) -> ControlBar:
        controls, filter, view = self.controls, self.controls.frames.filter, self._viewport
        sizes = [Button("Size", "e", self._next_size)] + [
            Button(name, "", partial(controls.change_size, name), name == controls.size)
            for name in controls.sizes
        ]
        filters = [
            Button(kind.__name__, "", partial(self._choose, kind), type(filter) is kind)
            for kind in OFFERED
        ]
        more = Button("Settings", "m", self._fold, self._shows_all_settings)
        looking = [
            Button("Pause", "space", self._pause, self._paused is not None),
            Button("Compare", "b", self._compare, view.split is not None),
            Button("1:1", "z", self._zoom_or_fit, view.zoom == 1),
            Button("Full screen", "enter", self._full_screen, self._is_full_screen),
            Button("Snapshot", "s", self._snapshot),
        ]
        sliders = [s for s in sliders_of(filter) if s.is_strength or self._shows_all_settings]
        settings = [more, *filters] if self._shows_all_settings else [more]
        return ControlBar(sliders, [sizes, looking, settings], width)

    def _keys(self) -> dict[str, Callable[[], None]]:
        return {
            "q": self.controls.stop,
            "\x1b": self._full_screen if self._is_full_screen else self.controls.stop,
            " ": self._pause,
            "b": self._compare,
            "z": self._zoom_or_fit,
            **dict.fromkeys("+=", partial(self._viewport.zoom_by, _ZOOM_STEP**2)),
            "-": partial(self._viewport.zoom_by, _ZOOM_STEP**-2),
            **dict.fromkeys("\r\n", self._full_screen),
            "e": self._next_size,
            "f": self._next_filter,
            "m": self._fold,
            "s": self._snapshot,
        }

    def _on_pointer(self, event: Pointer) -> None:
        is_on_picture = event.y < self._panel_top
        if event.action.startswith("wheel"):
            if is_on_picture:
                factor = _ZOOM_STEP if event.action == "wheel up" else 1 / _ZOOM_STEP
                self._viewport.zoom_by(factor, (event.x, event.y))
            return
        if event.action == "press" and is_on_picture:
            self._held = self._viewport
            self._viewport.press(event.x, event.y)
        elif event.action == "press":
            control = self._panel.control_at(event.x, event.y - self._panel_top)
            self._held = control if isinstance(control, Track) else None
            if isinstance(control, Button):
                control.act()

        held = self._held
        if isinstance(held, Viewport):
            held.drag(event.x, event.y)
        elif held is not None:
            step, name, stop = held.slider.step, held.slider.name, held.stop_at(event.x)
            try:
                self.controls.change_filter(lambda filter: moved(filter, step, name, stop))
            except ArgumentError:  # the filter was replaced in the middle of the drag
                self._held = None
        if event.action == "release":
            self._held = None

    def _pause(self) -> None:
        frame = None if self._paused else self._frame
        self._paused = None if frame is None else Paused(frame, self.controls.frames)

    def _compare(self) -> None:
        self._viewport.split = 0.5 if self._viewport.split is None else None

    def _zoom_or_fit(self) -> None:
        self._viewport.zoom = None if self._viewport.zoom else 1

    def _full_screen(self) -> None:
        self._is_full_screen = not self._is_full_screen

    def _fold(self) -> None:
        self._shows_all_settings = not self._shows_all_settings

    def _snapshot(self) -> None:
        if self._frame is None:
            return
        try:
            self._notice = f"Saved {save_snapshot(shown(self._on_show(self._frame)))}"
        except FileError as error:
            self._notice = str(error)
        self._notice_until = time.perf_counter() + _NOTICE_TIME
        _log.info("%s", self._notice)

    def _next_size(self) -> None:
        sizes = self.controls.sizes
        self.controls.change_size(sizes[(sizes.index(self.controls.size) + 1) % len(sizes)])

    def _next_filter(self) -> None:
        current = type(self.controls.frames.filter)
        kinds = list(dict.fromkeys([*OFFERED, *self._set_aside, current]))
        self._choose(kinds[(kinds.index(current) + 1) % len(kinds)])

    def _choose(self, kind: type) -> None:
        """Each kind comes back with the settings it was left with, and so does a chain."""

        def swapped(current: Filter) -> Filter:
            self._set_aside[type(current)] = current
            return self._set_aside.get(kind) or kind()

        self.controls.change_filter(swapped)

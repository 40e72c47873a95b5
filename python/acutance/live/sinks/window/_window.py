"""The window as a sink: draws what it shows, and acts on keys and the mouse."""

import logging
import time
from itertools import count
from pathlib import Path

import numpy as np

from acutance._errors import ArgumentError, FileError, OutputError
from acutance._pixels import Pixels
from acutance.files import failure, whole_or_nothing
from acutance.filters import Filter, moved, sliders_of
from acutance.live._controls import OFFERED
from acutance.live._frame import Frame, shown
from acutance.live._opencv import opencv
from acutance.live.sinks._base import Sink
from acutance.live.sinks.window._display import Display
from acutance.live.sinks.window._messages import Pointer
from acutance.live.sinks.window._panel import Panel, Track
from acutance.live.sinks.window._viewport import Viewport

_log = logging.getLogger("acutance")

_LARGEST_AT_FIRST = (1280, 720)
_NARROWEST_AT_FIRST = 640
_ESCAPE = "\x1b"
_NOTICE_TIME = 4
_REFRESH = 0.25  # of the status, while no frame comes


class Window(Sink):
    name = "the window"

    def __init__(self) -> None:
        self._display = Display()
        self._viewport = Viewport()
        self._frame: Frame | None = None
        self._size: tuple[int, int] | None = None
        self._panel = Panel([], 1)
        self._panel_top = 0
        self._held: Track | Viewport | None = None
        self._notice, self._notice_until = "", 0.0
        self._redraw_at = 0.0
        self._set_aside: dict[type, Filter] = {}

    def write(self, frame: Frame) -> None:
        self._frame = frame
        self._exchange(self._draw(frame))

    def idle(self) -> None:
        due = time.monotonic() >= self._redraw_at
        self._exchange(self._draw(self._frame) if due and self._frame else None)

    def close(self) -> None:
        self._display.close()

    def _exchange(self, picture: Pixels | None) -> None:
        if self.controls.stopped.is_set():
            return
        report = self._display.show(picture)
        if report is None:
            raise OutputError(self._display.why_gone())
        if report.closed:
            self.controls.stop()
        if self._size is not None and min(report.size) > 0:
            self._size = report.size
        for event in report.pointer:
            self._on_pointer(event)
        for key in report.keys.lower():
            self._on_key(key)
        if report.pointer or report.keys:
            self._redraw_at = 0

    def _draw(self, frame: Frame) -> Pixels:
        filter = self.controls.frames.filter
        width, height = self._size or _first_size(frame)
        self._panel = Panel(sliders_of(filter), width)
        if self._size is None:
            height += self._panel.height
            self._size = width, height
        self._panel_top = max(height - self._panel.height, 1)

        canvas = np.zeros((self._panel_top + self._panel.height, width, 3), np.uint8)
        self._viewport.draw(canvas[: self._panel_top], frame)
        now = time.monotonic()
        status = self.controls.status() + ("   1:1" if self._viewport.zoomed else "")
        notice = self._notice if now < self._notice_until else None
        self._panel.draw(canvas[self._panel_top :], status, filter.text, notice)
        self._redraw_at = now + _REFRESH
        return canvas

    def _on_pointer(self, event: Pointer) -> None:
        if event.action == "press" and event.y < self._panel_top:
            self._held = self._viewport
            self._viewport.press(event.x, event.y)
        elif event.action == "press":
            self._held = self._panel.track_at(event.x, event.y - self._panel_top)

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

    def _on_key(self, key: str) -> None:
        if key in ("q", _ESCAPE):
            self.controls.stop()
        elif key == "b":
            self._viewport.split = 0.5 if self._viewport.split is None else None
        elif key == "z":
            self._viewport.zoomed = not self._viewport.zoomed
        elif key == "f":
            self.controls.change_filter(self._next_filter)
        elif key == "s" and self._frame is not None:
            try:
                self._notice = f"Saved {_save_snapshot(shown(self._frame))}"
            except FileError as error:
                self._notice = str(error)
            self._notice_until = time.monotonic() + _NOTICE_TIME
            _log.info("%s", self._notice)

    def _next_filter(self, current: Filter) -> Filter:
        """Each kind comes back with the settings it was left with, and so does a chain."""
        self._set_aside[type(current)] = current
        kinds = list(dict.fromkeys([*OFFERED, *self._set_aside]))
        kind = kinds[(kinds.index(type(current)) + 1) % len(kinds)]
        return self._set_aside.get(kind) or kind()


def _first_size(frame: Frame) -> tuple[int, int]:
    height, width = shown(frame).shape[:2]
    scale = min(_LARGEST_AT_FIRST[0] / width, _LARGEST_AT_FIRST[1] / height, 1)
    return max(round(width * scale), _NARROWEST_AT_FIRST), max(round(height * scale), 1)


def _save_snapshot(image: Pixels) -> Path:
    """In the current folder."""
    stem = time.strftime("acutance-%Y%m%d-%H%M%S")
    names = (Path(f"{stem}.png" if n == 1 else f"{stem}-{n}.png") for n in count(1))
    path = next(name for name in names if not name.exists())
    with whole_or_nothing(path, overwrite=False) as draft:
        try:
            draft.write_bytes(opencv().imencode(".png", image)[1])
        except OSError as error:
            raise failure("write", path, error) from error
    return path

"""The window's own process: shows the pictures it is sent, and answers with the user's input.

OpenCV's window hangs in a process that has loaded PyAV, aborts the process if there is no
display, and on macOS wants the main thread. None of that matters to a process of its own.
"""

import os
import pickle
import sys
from typing import Any

from acutance._child import take_pipes
from acutance.live._opencv import opencv
from acutance.live.sinks.window._messages import Pointer, Scene, WindowEvents
from acutance.live.sinks.window._qt_zoom import undo_qt_zoom

_TITLE = "Acutance"
_IS_MACOS = sys.platform == "darwin"


class _Screen:
    def __init__(self) -> None:
        self._cv2 = cv2 = opencv()
        self._pointer: list[Pointer] = []
        self._place = 0, 0
        self._is_full_screen = False
        self._sized = False
        self._seen = False
        cv2.namedWindow(_TITLE, cv2.WINDOW_NORMAL | cv2.WINDOW_FREERATIO | cv2.WINDOW_GUI_NORMAL)
        cv2.setMouseCallback(_TITLE, self._on_mouse)

    def update(self, scene: Scene) -> WindowEvents:
        cv2, picture = self._cv2, scene.picture
        if scene.is_full_screen != self._is_full_screen:
            self._is_full_screen = scene.is_full_screen
            mode = cv2.WINDOW_FULLSCREEN if scene.is_full_screen else cv2.WINDOW_NORMAL
            cv2.setWindowProperty(_TITLE, cv2.WND_PROP_FULLSCREEN, mode)
        if picture is not None:
            cv2.imshow(_TITLE, picture)
            if not self._sized:
                cv2.resizeWindow(_TITLE, *picture.shape[1::-1])
                self._sized = True
        key = cv2.waitKeyEx(1)  # waitKey cuts the code of the left arrow down to a Q
        pointer, self._pointer = self._pointer, []
        try:
            # Back ends that cannot tell never report the window as visible.
            # On macOS it cannot be closed, and is invisible while it is minimised.
            visible = _IS_MACOS or cv2.getWindowProperty(_TITLE, cv2.WND_PROP_VISIBLE) >= 1
            self._seen |= visible
            if self._seen and not visible:
                return WindowEvents((0, 0), "", [], closed=True)
            width, height = cv2.getWindowImageRect(_TITLE)[2:] if self._sized else (0, 0)
        except cv2.error:
            return WindowEvents((0, 0), "", [], closed=True)
        return WindowEvents(
            (width, height), chr(key) if 0 < key < 128 else "", pointer, closed=False
        )

    def _on_mouse(self, event: int, x: int, y: int, flags: int, _: Any) -> None:
        cv2 = self._cv2
        if event in (cv2.EVENT_MOUSEWHEEL, cv2.EVENT_MOUSEHWHEEL):
            undo_qt_zoom(cv2)
            # On macOS the turn comes in place of the position, and on Windows that is the screen's.
            turn = y if _IS_MACOS else flags >> 16
            if turn and event == cv2.EVENT_MOUSEWHEEL:
                self._pointer.append(
                    Pointer("wheel up" if turn > 0 else "wheel down", *self._place)
                )
            return
        self._place = x, y
        if event in (cv2.EVENT_LBUTTONDOWN, cv2.EVENT_LBUTTONDBLCLK):
            self._pointer.append(Pointer("press", x, y))
        elif event == cv2.EVENT_LBUTTONUP:
            self._pointer.append(Pointer("release", x, y))
        elif event == cv2.EVENT_MOUSEMOVE and flags & cv2.EVENT_FLAG_LBUTTON:
            self._pointer.append(Pointer("drag", x, y))


def main() -> None:
    scenes, answers = take_pipes()
    screen = _Screen()
    while True:
        try:
            scene = pickle.load(scenes)
        except (EOFError, pickle.UnpicklingError):
            os._exit(0)  # Qt's own clean-up may hang or crash
        pickle.dump(screen.update(scene), answers)
        answers.flush()


if __name__ == "__main__":
    main()

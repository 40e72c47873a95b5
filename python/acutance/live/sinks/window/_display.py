"""Starts the window's process and talks to it."""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress

from acutance._errors import OutputError
from acutance.live._opencv import opencv
from acutance.live.sinks.window._messages import Scene, WindowEvents

_STARTING_TIME = 30


class NoWindowError(OutputError):
    """A window cannot be shown on this machine."""


class Display:
    def __init__(self) -> None:
        has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if sys.platform not in ("win32", "darwin") and not has_display:
            raise NoWindowError("there is no display for a window")
        opencv()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}._process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # Ctrl-C is for the parent, which then ends it.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._last_words: deque[bytes] = deque(maxlen=20)
        self._listener = threading.Thread(target=self._listen, name="acutance-window", daemon=True)
        self._listener.start()

        watchdog = threading.Timer(_STARTING_TIME, self._process.kill)
        watchdog.start()
        try:
            if self.show(Scene()) is None:
                raise NoWindowError(self.why_gone())
        except BaseException:
            self.close()
            raise
        finally:
            watchdog.cancel()

    def show(self, scene: Scene) -> WindowEvents | None:
        """None if the process has ended."""
        assert self._process.stdin
        assert self._process.stdout
        try:
            pickle.dump(scene, self._process.stdin, protocol=5)
            self._process.stdin.flush()
            report: WindowEvents = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        return report

    def why_gone(self) -> str:
        self._listener.join(1)
        said = b"".join(self._last_words).decode(errors="replace")
        if "not implemented" in said:
            return "this OpenCV has no windows (it is opencv-python-headless, not opencv-python)"
        if "could not connect to display" in said:
            return "the display did not accept a window"
        if "platform plugin" in said:
            return "OpenCV's window lacks system libraries (apt install libsm6 libxext6 libgl1)"
        last_line = said.strip().rpartition("\n")[2]
        return f"the window ended unexpectedly ({last_line or 'it gave no reason'})"

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            assert pipe
            with suppress(OSError):
                pipe.close()

    def _listen(self) -> None:
        assert self._process.stderr
        with self._process.stderr as lines:
            for line in lines:
                self._last_words.append(line)

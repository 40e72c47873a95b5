"""The controls that OpenCV reaches. It states no limits, and their units differ by back end."""

import math
from typing import Any

from acutance.live._opencv import opencv
from acutance.live.sources._base import ControlValue
from acutance.live.sources._panel import Control

_NAMES = ("exposure", "focus", "gain", "sharpness", "brightness", "contrast", "saturation", "zoom")
_SWITCHES = {"exposure": "AUTO_EXPOSURE", "focus": "AUTOFOCUS"}
_V4L2_EXPOSURE = (1, 3)  # manual and automatic


class OpencvPanel:
    def __init__(self, handle: Any) -> None:
        self._handle = handle
        self._automatic: set[str] = set()  # back ends do not agree on how that reads

    def read(self) -> list[Control]:
        return [
            Control(
                name,
                "auto" if name in self._automatic else float(self._handle.get(_property(name))),
                (-math.inf, math.inf),
                ("auto",) if name in _SWITCHES else (),
            )
            for name in _NAMES
        ]

    def write(self, name: str, value: ControlValue) -> None:
        self._automatic.discard(name)
        if name in _SWITCHES:
            is_v4l2 = name == "exposure" and self._handle.getBackendName() == "V4L2"
            mode = (_V4L2_EXPOSURE if is_v4l2 else (0, 1))[value == "auto"]
            if self._handle.set(_property(_SWITCHES[name]), mode) and value == "auto":
                self._automatic.add(name)
        if not isinstance(value, str):
            self._handle.set(_property(name), value)


def _property(name: str) -> int:
    return int(getattr(opencv(), f"CAP_PROP_{name.upper()}"))

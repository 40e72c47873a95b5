"""Offers the sharpened picture to other programs as a camera."""

import logging
import sys
from typing import Any

import numpy as np

from acutance._errors import OutputError
from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.live._frame import Frame, shown
from acutance.live._opencv import opencv
from acutance.live.sinks._base import Sink

_LINUX_DRIVER = (
    "It needs the v4l2loopback driver: apt install v4l2loopback-dkms, then "
    "modprobe v4l2loopback exclusive_caps=1"
)
_OBS_DRIVER = "It needs OBS Studio's driver: install OBS, and start its virtual camera once"


class VirtualCamera(Sink):
    name = "the virtual camera"

    def __init__(self) -> None:
        with needs("pyvirtualcam", "--virtual-camera"):
            import pyvirtualcam
        self._library: Any = pyvirtualcam
        self._camera: Any = None
        self._size = (0, 0)

    def write(self, frame: Frame) -> None:
        image = shown(frame)
        height, width = image.shape[:2]
        if self._camera is None:
            self._open(width - width % 2, height - height % 2)  # the drivers take 4:2:0
        if (width - width % 2, height - height % 2) == self._size:  # scaling would blur it
            image = image[: self._size[1], : self._size[0]]
        else:  # programs cannot follow a change of size
            image = _between_bars(image, *self._size)
        try:
            self._camera.send(image)
        except RuntimeError as error:
            raise OutputError(f"the virtual camera failed: {error}") from error

    def finish(self) -> None:
        if self._camera is not None:
            self._camera.close()

    def _open(self, width: int, height: int) -> None:
        fps = float(self.controls.nominal_rate)
        self._size = width, height
        try:
            self._camera = self._library.Camera(
                width, height, fps, fmt=self._library.PixelFormat.BGR
            )
        except RuntimeError as error:
            advice = _LINUX_DRIVER if sys.platform == "linux" else _OBS_DRIVER
            cause = " ".join(str(error).split())
            raise OutputError(f"the virtual camera did not open. {advice}. ({cause})") from error
        logging.getLogger("acutance").info("The virtual camera is %s", self._camera.device)


def _between_bars(image: Pixels, width: int, height: int) -> Pixels:
    scale = min(width / image.shape[1], height / image.shape[0])
    down, across = (max(round(side * scale), 1) for side in image.shape[:2])
    top, left = (height - down) // 2, (width - across) // 2
    result = np.zeros((height, width, 3), np.uint8)
    result[top : top + down, left : left + across] = opencv().resize(image, (across, down))
    return result

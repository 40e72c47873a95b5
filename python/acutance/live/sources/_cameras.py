"""Lists the local cameras."""

import sys
from dataclasses import dataclass
from itertools import count

from acutance._errors import SourceError
from acutance.live.sources import _v4l2
from acutance.live.sources._base import Mode
from acutance.live.sources._panel import Control
from acutance.live.sources._v4l2_panel import V4l2Panel
from acutance.live.sources._video_capture import opened


@dataclass(frozen=True)
class CameraInfo:
    """A local camera, as `cameras` lists it.

    Attributes:
        index: The source to give `stream` for it.
        name: What it calls itself.
        modes: Its sizes, rates and formats. A range of sizes is given by its largest.
        controls: Its own settings, such as the exposure.
    """

    index: int
    name: str
    modes: tuple[Mode, ...]
    controls: tuple[Control, ...]


def cameras() -> list[CameraInfo]:
    """The cameras that this user may open.

    Outside Linux each is switched on for a moment, and only the mode that it starts in is known.

    Returns:
        One entry for each camera. It is empty if there is none.

    Raises:
        ImportError: Outside Linux, OpenCV is not installed.
    """
    if sys.platform != "linux":
        return _by_opening()
    return [
        CameraInfo(int(device.path.name[5:]), device.name, _modes(device), controls_of(device))
        for device in _v4l2.cameras()
    ]


def controls_of(device: _v4l2.Device) -> tuple[Control, ...]:
    try:
        return tuple(V4l2Panel(device.path).read())
    except OSError:  # it was unplugged
        return ()


def _modes(device: _v4l2.Device) -> tuple[Mode, ...]:
    return tuple(
        Mode(offer.width, offer.height, rate, offer.format)
        for offer in device.offers
        for rate in offer.rates or [None]
    )


def _by_opening() -> list[CameraInfo]:
    """OpenCV cannot list cameras, but it numbers them without gaps."""
    found = []
    for index in count():
        try:
            with opened("a camera", str, index, "ANY") as camera:
                size = int(camera.get("FRAME_WIDTH")), int(camera.get("FRAME_HEIGHT"))
                mode = Mode(*size, camera.fps, camera.fourcc)
                found.append(
                    CameraInfo(index, f"camera {index}", (mode,), tuple(camera.panel.read()))
                )
        except SourceError:
            break
    return found

"""A stand-in for a camera: pans along a drawn street, with a sensor's noise."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import numpy as np

from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._capture import Capture
from acutance.live.sources._street import draw_street

_DEFAULT_SIZE = (1280, 720)
_DEFAULT_RATE = 30.0
_SECONDS_A_SCREEN = 20
_NOISE = 1.5
_NOISE_PEAK = 6
_NOISE_OFFSETS = 64


class Demo(Source):
    default_timeout = 30.0

    def __init__(self, request: Request) -> None:
        super().__init__("the demo", request)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        fps = self.request.fps or _DEFAULT_RATE
        yield Connection(_captures(*self.request.size or _DEFAULT_SIZE, fps), True, fps, "BGR")


def _captures(width: int, height: int, fps: float) -> Iterator[Capture]:
    random = np.random.default_rng(0)
    street = draw_street(width, height).clip(_NOISE_PEAK, 255 - _NOISE_PEAK)
    endless = np.hstack([street, street])
    shape = (height + _NOISE_OFFSETS, width + _NOISE_OFFSETS, 1)
    noise = np.rint(_NOISE * random.standard_normal(shape, np.float32))
    # As bytes that wrap around, which the street's headroom makes safe: one addition a frame.
    grain = noise.clip(-_NOISE_PEAK, _NOISE_PEAK).astype(np.int8).view(np.uint8).repeat(3, axis=2)
    step = max(round(width / _SECONDS_A_SCREEN / fps), 1)

    for index in count():
        left = index * step % width
        y, x = random.integers(_NOISE_OFFSETS, size=2)
        picture = endless[:, left : left + width] + grain[y : y + height, x : x + width]
        yield Capture(picture, timestamp=index / fps)

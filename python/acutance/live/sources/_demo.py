"""A stand-in for a camera: pans along a drawn street, with a sensor's noise."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import count
from random import Random

import numpy as np

from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._capture import Capture
from acutance.live.sources._street import draw_street

_DEFAULT_SIZE = (1280, 720)
_DEFAULT_RATE = 30.0
_SECONDS_A_SCREEN = 20
_NOISE_PEAK = 5
_STRIP = 64  # rows that share one patch of noise
_NOISE_OFFSETS = 64


class Demo(Source):
    may_hide_fields = False

    default_timeout = 30.0

    def __init__(self, request: Request) -> None:
        super().__init__("the demo", request)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        fps = self.request.fps or _DEFAULT_RATE
        yield Connection(_captures(*self.request.size or _DEFAULT_SIZE, fps), True, fps, "BGR")


def _captures(width: int, height: int, fps: float) -> Iterator[Capture]:
    random = Random(0)
    street = draw_street(width, height)
    street.clip(_NOISE_PEAK, 255 - _NOISE_PEAK, out=street)
    # The sum of nine coin tosses, as bytes that wrap around: the street has the headroom.
    shape = (_STRIP + _NOISE_OFFSETS, width + _NOISE_OFFSETS, 1)
    tosses = (np.frombuffer(random.randbytes(shape[0] * shape[1]), np.uint8) & 1 for _ in range(9))
    grain = (reduce(np.add, tosses) - np.uint8(_NOISE_PEAK - 1)).reshape(shape).repeat(3, axis=2)
    step = max(round(width / _SECONDS_A_SCREEN / fps), 1)

    for index in count():
        picture = np.roll(street, -index * step, axis=1)
        for strip in np.split(picture, range(_STRIP, height, _STRIP)):
            y, x = (random.randrange(_NOISE_OFFSETS) for _ in range(2))
            strip += grain[y : y + len(strip), x : x + width]
        yield Capture(picture, timestamp=index / fps)

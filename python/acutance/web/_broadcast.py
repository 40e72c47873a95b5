"""The newest frame, for any number of viewers. All of it runs on the server's event loop."""

import asyncio
from concurrent.futures import Executor
from contextlib import suppress
from typing import Literal

from acutance._pixels import Pixels
from acutance.live import Frame, opencv, shown

Kind = Literal["jpeg", "original jpeg", "png"]

_JPEG_QUALITY = 90  # lower, and its ringing would pass for the filter's


class Shot:
    """A frame and its encodings, each made once, and only if somebody asks for it."""

    def __init__(self, frame: Frame, encoders: Executor) -> None:
        self.frame = frame
        self._encoders = encoders
        self._encodings: dict[Kind, asyncio.Future[bytes]] = {}

    async def encoded(self, kind: Kind) -> bytes:
        if kind not in self._encodings:
            loop = asyncio.get_running_loop()
            self._encodings[kind] = loop.run_in_executor(self._encoders, encode, self.frame, kind)
        return await asyncio.shield(self._encodings[kind])  # one viewer's leaving is not another's


class Broadcast:
    def __init__(self, encoders: Executor) -> None:
        self.ended = False
        self._encoders = encoders
        self._latest: Shot | None = None
        self._changed = asyncio.Event()

    def publish(self, frame: Frame) -> None:
        self._latest = Shot(frame, self._encoders)
        self._announce()

    def end(self) -> None:
        self.ended = True
        self._announce()

    async def other_than(self, index: int | None, timeout: float) -> Shot | None:
        """The newest frame, once that is not the one at `index`. None if it does not come."""
        if self._other_than(index) is None and not self.ended:
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout):
                    await self._changed.wait()
        return self._other_than(index)

    def _other_than(self, index: int | None) -> Shot | None:
        return self._latest if self._latest and self._latest.frame.index != index else None

    def _announce(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()


def as_png(image: Pixels) -> bytes:
    return bytes(opencv().imencode(".png", image)[1])


def encode(frame: Frame, kind: Kind) -> bytes:
    cv2 = opencv()
    if kind == "png":
        return as_png(shown(frame))
    image = shown(frame, original=kind == "original jpeg")
    return bytes(cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1])

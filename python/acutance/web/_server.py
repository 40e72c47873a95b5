"""The web server as a sink."""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from acutance._errors import OutputError
from acutance.live._controls import Controls
from acutance.live._frame import Frame
from acutance.live._opencv import opencv
from acutance.live.sinks._base import Sink
from acutance.web._broadcast import Broadcast
from acutance.web._http import Http
from acutance.web._live_routes import LiveRoutes

_log = logging.getLogger("acutance")


class Server(Sink):
    name = "the server"

    def __init__(self, address: str) -> None:
        opencv()
        self._http = Http(address)
        self._encoders = ThreadPoolExecutor(2, "acutance-encoder")
        self._broadcast = Broadcast(self._encoders)

    def start(self, controls: Controls) -> None:
        super().start(controls)
        self._http.start(LiveRoutes(controls, self._broadcast).routes())
        _log.info("Page:  %s\nMJPEG: %s", self._http.url("/"), self._http.url("/stream.mjpg"))

    def write(self, frame: Frame) -> None:
        try:
            self._http.soon(partial(self._broadcast.publish, frame))
        except RuntimeError as error:
            raise OutputError("the server stopped unexpectedly") from error

    def finish(self) -> None:
        with suppress(RuntimeError):
            self._http.soon(self._broadcast.end)
        self._http.stop()

    def close(self) -> None:
        self._encoders.shutdown(wait=False, cancel_futures=True)
        self._http.close()

"""The web server as a sink."""

import asyncio
import logging
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware

from acutance._errors import OutputError
from acutance.live._controls import Controls
from acutance.live._frame import Frame
from acutance.live._opencv import opencv
from acutance.live.sinks._base import Sink
from acutance.web._access import MAX_HEAD, Access, Guard
from acutance.web._broadcast import Broadcast
from acutance.web._connection import Connection
from acutance.web._listener import listen, origin_of, parse_address
from acutance.web._live_routes import LiveRoutes

_log = logging.getLogger("acutance")

_STOPPING_TIME = 0.4


class Server(Sink):
    name = "the server"

    def __init__(self, address: str) -> None:
        host, port = parse_address(address)
        opencv()
        self._listener = listen(host, port)
        token = os.environ.get("ACUTANCE_TOKEN") or None
        self._access = Access.for_address(host, self._listener.getsockname()[0], token)
        self._encoders = ThreadPoolExecutor(2, "acutance-encoder")
        self._broadcast = Broadcast(self._encoders)
        self._thread = threading.Thread(target=self._serve, name="acutance-server", daemon=True)

    def url(self, path: str) -> str:
        token = self._access.token
        return origin_of(self._listener) + path + (f"?token={quote(token)}" if token else "")

    def start(self, controls: Controls) -> None:
        super().start(controls)
        routes = LiveRoutes(controls, self._broadcast).routes()
        config = uvicorn.Config(
            Starlette(routes=routes, middleware=[Middleware(Guard, self._access)]),
            http=Connection,
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            access_log=False,  # it would hold the token
            proxy_headers=False,
            server_header=False,
            h11_max_incomplete_event_size=MAX_HEAD,
        )
        self._server = uvicorn.Server(config)
        self._loop = asyncio.new_event_loop()
        _log.info("Page:  %s\nMJPEG: %s", self.url("/"), self.url("/stream.mjpg"))
        self._thread.start()

    def write(self, frame: Frame) -> None:
        try:
            self._loop.call_soon_threadsafe(self._broadcast.publish, frame)
        except RuntimeError as error:
            raise OutputError("the server stopped unexpectedly") from error

    def finish(self) -> None:
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._stop)
        self._thread.join(_STOPPING_TIME)

    def close(self) -> None:
        self._encoders.shutdown(wait=False, cancel_futures=True)
        if not self._thread.is_alive():  # or else the server closes it
            self._listener.close()

    def _serve(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._server.serve([self._listener]))

    def _stop(self) -> None:
        self._broadcast.end()
        self._server.should_exit = True
        self._loop.call_later(0.1, self._hang_up)

    def _hang_up(self) -> None:
        """uvicorn would wait for a viewer that has stopped reading."""
        for connection in list(self._server.server_state.connections):
            connection.transport.abort()

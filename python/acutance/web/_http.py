"""Serves routes on a thread of its own, behind the guards."""

import asyncio
import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.routing import Route

from acutance.web._access import MAX_HEAD, Access, Guard
from acutance.web._connection import Connection
from acutance.web._listener import listen, origin_of, parse_address

_STOPPING_TIME = 0.4


class Http:
    """It listens from the start, so that a busy port is found before any work is done."""

    def __init__(self, address: str) -> None:
        host, port = parse_address(address)
        self._listener = listen(host, port)
        token = os.environ.get("ACUTANCE_TOKEN") or None
        self._access = Access.for_address(host, self._listener.getsockname()[0], token)
        self._thread = threading.Thread(target=self._serve, name="acutance-server", daemon=True)

    def url(self, path: str) -> str:
        token = self._access.token
        return origin_of(self._listener) + path + (f"?token={quote(token)}" if token else "")

    def start(self, routes: Sequence[Route]) -> None:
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
        self._thread.start()

    def soon(self, call: Callable[[], object]) -> None:
        """On the server's thread. Raises RuntimeError if that has ended."""
        self._loop.call_soon_threadsafe(call)

    def stop(self) -> None:
        with suppress(RuntimeError):
            self.soon(self._stop)
        self._thread.join(_STOPPING_TIME)

    def close(self) -> None:
        if not self._thread.is_alive():  # or else the server closes it
            self._listener.close()

    def _serve(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._server.serve([self._listener]))

    def _stop(self) -> None:
        self._server.should_exit = True
        self._loop.call_later(0.1, self._hang_up)

    def _hang_up(self) -> None:
        """uvicorn would wait for a viewer that has stopped reading."""
        for connection in list(self._server.server_state.connections):
            connection.transport.abort()

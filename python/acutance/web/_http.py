"""Serves routes on a thread of its own, behind the guards."""

import asyncio
import errno
import os
import re
import secrets
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.routing import Route
from uvicorn.protocols.http.h11_impl import H11Protocol

from acutance._errors import ArgumentError, OutputError
from acutance.web._access import MAX_HEAD, Access, Guard

_STOPPING_TIME = 0.4


MAX_CONNECTIONS = 128


# Where the system has them. Connections inherit both.
_TUNING = {
    "TCP_NOTSENT_LOWAT": 64 << 10,  # a slow viewer skips frames, and does not queue seconds of them
    "TCP_USER_TIMEOUT": 20_000,  # a viewer that stops reading gives up its place, in milliseconds
}

# Windows has no words for its sockets' errors in C's table.
_REASONS = {
    errno.EADDRINUSE: "Address already in use",
    errno.EADDRNOTAVAIL: "Cannot assign requested address",
    getattr(errno, "WSAEACCES", errno.EACCES): "Permission denied",
}


class Http:
    """It listens from the start, so that a busy port is found before any work is done."""

    def __init__(self, address: str, *, token: bool = True) -> None:
        host, port = parse_address(address)
        self._listener = listen(host, port)
        chosen = os.environ.get("ACUTANCE_TOKEN")
        self.has_new_token = token and not chosen
        secret = (chosen or secrets.token_urlsafe(16)) if token else None
        try:
            self._access = Access.for_address(host, self._listener.getsockname()[0], secret)
        except ArgumentError:
            self._listener.close()
            raise
        self._thread = threading.Thread(target=self._serve, name="acutance-server", daemon=True)

    def url(self, path: str) -> str:
        token = self._access.token
        return origin_of(self._listener) + path + (f"?token={quote(token)}" if token else "")

    def invitation(self) -> str:
        """An address of the page that opens it only once, to start a browser with."""
        self._access.invitation = secrets.token_urlsafe(16)
        return f"{origin_of(self._listener)}/?token={self._access.invitation}"

    def start(self, routes: Sequence[Route]) -> None:
        config = uvicorn.Config(
            Starlette(routes=routes, middleware=[Middleware(Guard, self._access)]),
            http=HttpConnection,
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
        # Windows' default loop stops listening when a viewer vanishes while it is being accepted.
        self._loop = asyncio.SelectorEventLoop()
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


class HttpConnection(H11Protocol):
    """Limits the number of connections, without letting idle ones lock the others out.

    At the limit, the oldest one that is not being answered makes room, or else the new one.
    """

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._opened = time.monotonic()
        open_now = [
            other
            for other in self.connections
            if isinstance(other, HttpConnection) and not other.transport.is_closing()
        ]
        if len(open_now) > MAX_CONNECTIONS:
            idle = [other for other in open_now if not other.cycle or other.cycle.response_complete]
            min(idle, key=lambda other: other._opened).transport.abort()


def parse_address(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"(?:\[([\w:.%]+)\]:|([\w.-]*):)?([0-9]{1,5})", text.strip())
    if match is None or int(match[3]) > 65535:
        raise ArgumentError(
            f"--serve takes a port, such as 8000, or 0.0.0.0:8000; not {text[:40]!r}"
        )
    return match[1] or match[2] or "127.0.0.1", int(match[3])


def listen(host: str, port: int) -> socket.socket:
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError) as error:
        raise OutputError(f"cannot listen on {host}: there is no such host") from error
    except OSError as error:
        reason = _REASONS.get(error.errno) or os.strerror(error.errno or 0)
        raise OutputError(f"cannot listen on {host}, port {port}: {reason}") from error
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for name, value in _TUNING.items():
        if hasattr(socket, name):
            with suppress(OSError):  # an older system may lack what Python was built with
                listener.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    return listener


def origin_of(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    if address in ("0.0.0.0", "::"):
        address = socket.gethostname()
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"

"""Limits the number of connections, without letting idle ones lock the others out."""

import asyncio
import time

from uvicorn.protocols.http.h11_impl import H11Protocol

MAX_CONNECTIONS = 128


class Connection(H11Protocol):
    """At the limit, the oldest one that is not being answered makes room, or else the new one."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._opened = time.monotonic()
        open_now = [
            other
            for other in self.connections
            if isinstance(other, Connection) and not other.transport.is_closing()
        ]
        if len(open_now) > MAX_CONNECTIONS:
            idle = [other for other in open_now if not other.cycle or other.cycle.response_complete]
            min(idle, key=lambda other: other._opened).transport.abort()

"""The listening socket."""

import os
import re
import socket

from acutance._errors import ArgumentError, OutputError

# Where the system has them. Connections inherit both.
_TUNING = {
    "TCP_NOTSENT_LOWAT": 64 << 10,  # a slow viewer skips frames, and does not queue seconds of them
    "TCP_USER_TIMEOUT": 20_000,  # a viewer that stops reading gives up its place, in milliseconds
}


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
        reason = os.strerror(error.errno or 0)
        raise OutputError(f"cannot listen on {host}, port {port}: {reason}") from error
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for name, value in _TUNING.items():
        if hasattr(socket, name):
            listener.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    return listener


def origin_of(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    if address in ("0.0.0.0", "::"):
        address = socket.gethostname()
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"

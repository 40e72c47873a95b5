"""A stream's URL: as FFmpeg needs it, as messages may show it, and why it does not work."""

import ipaddress
import re
from typing import TYPE_CHECKING

from acutance._errors import ArgumentError

if TYPE_CHECKING:
    from acutance.media.video.ffmpeg import NetworkError

_HOST = re.compile(r"([\w.-]*|\[[\w:.%]*\])(:\d*)?")
_ESCAPED = str.maketrans({each: f"%{ord(each):02X}" for each in "@/?#[] "})
_HOW_TO_ESCAPE = "in a password, write @ / ? # as %40 %2F %3F %23; and in a path, write @ as %40"
_BRIDGE = "Put a server such as MediaMTX in between, which bridges it to RTSP"

_UNTRUSTED = (
    "its certificate is not from a trusted authority, is for another name, or has expired. If the "
    "server signs its own, name that certificate with --ca-file FILE (ca_file=), or accept any "
    "with --insecure (insecure=True)"
)
# By the names of PyAV's exceptions, and of Python's.
_CAUSES = {
    "SSLCertVerificationError": _UNTRUSTED,
    "gaierror": "there is no such host",
    "HTTPUnauthorizedError": "the user or the password is wrong or missing (401)",
    "HTTPForbiddenError": "this user may not have it (403)",
    "HTTPNotFoundError": "there is no stream at that path (404)",
    "HTTPBadRequestError": "the server refuses the request (400); check the path",
    "HTTPServerError": "the server reports an error of its own (5xx)",
    "ExitError": "it does not answer",
    "TimeoutError": "it does not answer",
    "BrokenPipeError": "the server hung up",
    "ConnectionResetError": "the server hung up",
    "EOFError": "the server hung up",
    "InvalidDataError": "what it sends is not video that can be read",
}
# FFmpeg for Windows has no words for its sockets' errors, and takes a refusal for silence.
_NUMBERED_CAUSES = {
    **dict.fromkeys((107, 10061), "Connection refused"),
    **dict.fromkeys((106, 108, 10053, 10054), "the server hung up"),
    **dict.fromkeys((110, 118, 10051, 10065), "there is no route to it"),
    **dict.fromkeys((138, 10060), "it does not answer"),
}
# By what FFmpeg logs, where its error says too little.
_LOGGED_CAUSES = {
    "certificate": _UNTRUSTED,
    # Windows' codes for an unknown authority, another name, and an expired one.
    **dict.fromkeys(("0x80090325", "0x80090322", "0x80090328"), _UNTRUSTED),
    "Failed to resolve hostname": "there is no such host",
    "failed: 461": "the server does not take that transport",
    "NetStream.Play.StreamNotFound": "there is no stream at that path",
    "uthfailed": "the user or the password is wrong",
    "Incorrect username/password": "the user or the password is wrong",
}


class Address:
    """`name` has only the scheme, the host and the port: cameras take passwords anywhere."""

    def __init__(self, text: str) -> None:
        scheme, _, rest = text.strip().partition("://")
        self.scheme = scheme.lower()
        parts = _split(rest)
        if parts is None:
            raise ArgumentError(f"the {self.scheme}:// URL is not clear: {_HOW_TO_ESCAPE}")
        user, host, tail = parts
        self.name = f"{self.scheme}://{host}{'/...' if tail else ''}"
        self.url = f"{self.scheme}://{user.translate(_ESCAPED)}{'@' if user else ''}{host}{tail}"
        if not self.url.isprintable():
            raise ArgumentError(f"the URL {self.name!r} has control characters in it")

    @property
    def is_rtsp(self) -> bool:
        return self.scheme in ("rtsp", "rtsps")

    @property
    def is_rtmp(self) -> bool:
        return self.scheme.startswith("rtmp")

    @property
    def uses_tls(self) -> bool:
        return self.scheme in ("https", "rtsps", "rtmps", "rtmpts", "tls")

    def socket_options(self, timeout: float) -> dict[str, str]:
        """To RTMP, `timeout` means to listen."""
        return {
            "timeout" if self.is_rtsp else "rw_timeout": str(min(round(1e6 * timeout), 2**31 - 1))
        }

    def explained(self, error: "NetworkError") -> str:
        if error.kind == "ProtocolNotFoundError":
            return f"PyAV is built without {self.scheme.upper()}. {_BRIDGE}"
        for logged, cause in _LOGGED_CAUSES.items():
            if logged in error.log:
                return cause
        if self.is_rtmp and error.kind in ("OSError", "EOFError"):  # RTMP servers give no reason
            return "the server hung up; check the path, the user and the password"
        if number := re.fullmatch(r"Error number -(\d+) occurred", error.reason):
            return _NUMBERED_CAUSES.get(int(number[1]), error.reason)
        return _CAUSES.get(error.kind, error.reason)


def _split(rest: str) -> tuple[str, str, str] | None:
    """The user with the password, the host with the port, and the rest.

    None where a part of a password could be taken for the host, and so sent to a name server.
    """
    authority, tail = _up_to_the_path(rest)
    user, _, host = authority.rpartition("@")
    in_path = "@" in re.sub(r"\?[^#]*=[^#]*", "", tail, count=1)
    if _HOST.fullmatch(host) and (not in_path or ":" not in authority or _is_address(host)):
        return user, host, tail
    user, _, after = rest.rpartition("@")
    host, tail = _up_to_the_path(after)
    return (user, host, tail) if user and _is_address(host) else None


def _up_to_the_path(text: str) -> tuple[str, str]:
    authority = re.split("[/?#]", text, maxsplit=1)[0]
    return authority, text[len(authority) :]


def _is_address(host: str) -> bool:
    """And so hardly a part of a password."""
    name = match[1].strip("[]") if (match := _HOST.fullmatch(host)) else ""
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name == "localhost"
    return True

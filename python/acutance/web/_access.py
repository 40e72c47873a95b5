"""Decides who may use the server."""

import ipaddress
import secrets
import socket
from dataclasses import dataclass
from typing import Self
from urllib.parse import quote, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from acutance._errors import ArgumentError

MAX_HEAD = 16 << 10

_LOCAL_DOMAINS = ("", ".local", ".lan", ".home.arpa")
_PICTURES = ("/stream.mjpg", "/snapshot.jpg", "/snapshot.png")
_FOR_ANY_SITE = {"Cross-Origin-Resource-Policy": "cross-origin", "Access-Control-Allow-Origin": "*"}


@dataclass
class Access:
    loopback: bool
    names: frozenset[str]  # that a Host header may hold, besides addresses
    token: str | None
    # Stands for the token until it has opened the page. A browser's arguments are no secret.
    invitation: str | None = None

    @classmethod
    def for_address(cls, host: str, address: str, token: str | None) -> Self:
        """`host` is what the user wrote, and `address` what that resolved to."""
        if ipaddress.ip_address(address).is_loopback:
            return cls(True, frozenset({"localhost", host.lower()}), token)
        if token is None:
            raise ArgumentError("--no-token is only for a page that is served to this machine")
        machine = socket.gethostname().lower()
        names = {"localhost", host.lower(), *(machine + domain for domain in _LOCAL_DOMAINS)}
        return cls(False, frozenset(names), token)

    def refusal(self, request: HTTPConnection) -> Response | None:
        """Or, to an invitation, the way to the page."""
        headers = sum(len(name) + len(value) for name, value in request.headers.raw)
        if headers + len(request.scope.get("query_string", b"")) > MAX_HEAD:
            return PlainTextResponse("The request's headers are too large.", 431)
        if not self._is_our_host(request.headers.get("host", "")):
            return PlainTextResponse("This server does not go by that name; use its address.", 403)
        if _is_cross_site(request.headers) and not self.may_embed(request):
            return PlainTextResponse(
                "Other sites may not use this; enter its address directly.", 403
            )
        if self.invitation and self.token and _carries(request, self.invitation):
            if request.scope["path"] != "/":
                return None
            self.invitation = None
            return RedirectResponse(f"/?token={quote(self.token)}", 303)
        if self.token is not None and not _carries(request, self.token):
            return PlainTextResponse(
                "Use the address with the token, as it was printed.",
                401,
                {"WWW-Authenticate": "Bearer"},
            )
        return None

    def may_embed(self, request: HTTPConnection) -> bool:
        """A site that was given the token may show the pictures, and do nothing else."""
        is_picture = (
            request.scope["method"] in ("GET", "HEAD") and request.scope["path"] in _PICTURES
        )
        return is_picture and self.token is not None and _carries(request, self.token)

    def _is_our_host(self, header: str) -> bool:
        """A foreign name that resolves to this machine would make its site same-origin."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
            # Behind a router or in a container, the address that clients use is not ours.
            return name in self.names or ipaddress.ip_address(name).is_loopback or not self.loopback
        except ValueError:
            return False


class Guard:
    """Middleware that applies an `Access` to every request."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_to_any_site(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_FOR_ANY_SITE)
            await send(message)

        request = HTTPConnection(scope)
        if refusal := self._access.refusal(request):
            await refusal(scope, receive, send)
        else:
            is_open = self._access.may_embed(request)
            await self._app(scope, receive, send_to_any_site if is_open else send)


def _is_cross_site(headers: Headers) -> bool:
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return True
    origin = headers.get("origin")
    return origin is not None and origin.partition("://")[2] != headers["host"]


def _carries(request: HTTPConnection, token: str) -> bool:
    # Never a cookie, which a browser would send along with other sites' requests.
    bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
    given = request.query_params.get("token", bearer)
    return secrets.compare_digest(given.encode(errors="replace"), token.encode())

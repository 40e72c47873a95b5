"""Serves a page from the package's own HTML, CSS and JavaScript, and reads what it posts."""

import base64
import hashlib
import json

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse

from acutance.web._assets import CONTOURS, asset

# No other site may embed what the server sends, and the token in the address goes nowhere.
PRIVATE = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


MAX_BODY = 4096


async def json_body(request: Request) -> object:
    # A form on another site cannot send this type, whatever headers its browser leaves out.
    if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
        raise HTTPException(415, "Send JSON, with Content-Type: application/json.")
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BODY:
                message = f"A request may have {MAX_BODY} bytes at most."
                raise HTTPException(413, message, {"Connection": "close"})
        return json.loads(body)
    except (ValueError, RecursionError, ClientDisconnect):
        return None


def page(name: str, *parts: str) -> HTMLResponse:
    """One document, so that only one address needs the token. `parts` are what it is built on."""
    names = "common", "viewer", *parts, name
    html = asset(f"{name}.html")
    for part in "viewer", *parts:
        html = html.replace(f"<!-- {part} -->", _optional(f"{part}.html"))
    html = html.replace("<!-- contours -->", CONTOURS)
    style, script = ("".join(_optional(f"{n}.{kind}") for n in names) for kind in ("css", "js"))
    html = html.replace("<style></style>", f"<style>{style}</style>")
    html = html.replace("<script></script>", f'<script type="module">{script}</script>')
    policy = (
        f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; "
        "connect-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'"
    )
    return HTMLResponse(html, headers=PRIVATE | {"Content-Security-Policy": policy})


def _optional(name: str) -> str:
    try:
        return asset(name)
    except FileNotFoundError:
        return ""


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

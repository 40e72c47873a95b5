"""Serves a page from the package's own HTML, CSS and JavaScript."""

import base64
import hashlib

from starlette.responses import HTMLResponse

from acutance.web._assets import CONTOURS, asset

# No other site may embed what the server sends, and the token in the address goes nowhere.
PRIVATE = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def page(name: str) -> HTMLResponse:
    """One document, so that only one address needs the token."""
    html = asset(f"{name}.html").replace("<!-- contours -->", CONTOURS)
    style, script = (asset(f"common.{kind}") + asset(f"{name}.{kind}") for kind in ("css", "js"))
    html = html.replace("<style></style>", f"<style>{style}</style>")
    html = html.replace("<script></script>", f'<script type="module">{script}</script>')
    policy = (
        f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; "
        "connect-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'"
    )
    return HTMLResponse(html, headers=PRIVATE | {"Content-Security-Policy": policy})


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

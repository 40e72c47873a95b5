"""Reads a request's body."""

import json

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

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

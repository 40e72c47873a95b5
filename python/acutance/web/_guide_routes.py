"""The routes of `acutance restore --guide`. They are the page's own, and not for programs."""

import asyncio
from collections.abc import Callable

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from acutance._errors import AcutanceError
from acutance.web._body import json_body
from acutance.web._guide import Guide, Json
from acutance.web._page import PRIVATE, page


def routes_of(guide: Guide) -> list[Route]:
    document = page("guide")
    in_turn = asyncio.Lock()  # so that many requests take no more memory than one

    async def home(_: Request) -> Response:
        return document

    async def saving(_: Request) -> Response:
        return JSONResponse(guide.saving, headers=PRIVATE)

    def posted(path: str, answer: Callable[[Json], Json]) -> Route:
        async def respond(request: Request) -> Response:
            body = await json_body(request)
            if not isinstance(body, dict):
                raise HTTPException(400, "Send a JSON object.")
            try:
                async with in_turn:
                    return JSONResponse(await run_in_threadpool(answer, body), headers=PRIVATE)
            except AcutanceError as error:
                raise HTTPException(400, str(error)) from error

        return Route(path, respond, methods=["POST"])

    return [
        Route("/", home),
        Route("/page/saving", saving),
        posted("/page/start", lambda _: guide.start()),
        posted("/page/preview", guide.preview),
        posted("/page/save", guide.order_save),
        posted("/page/end", guide.order_end),
    ]

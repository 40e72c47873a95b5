"""What a guide's page may ask for. These routes are the page's own, and not for programs."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from acutance._errors import AcutanceError
from acutance.web._page import PRIVATE, json_body, page
from acutance.web._pictures import Encoded
from acutance.web._saving import Json

if TYPE_CHECKING:
    from acutance.web._fusion_guide import FusionGuide
    from acutance.web._guide import Guide


def routes_of(guide: "Guide") -> list[Route]:
    heavy = asyncio.Lock()  # so that many requests take no more memory than one
    return [
        *_common(
            guide, page("guide", "progress", "question", "saving", "sheet", "cookbook"), heavy
        ),
        _posted("/page/preview", guide.preview, heavy),
    ]


def fusion_routes_of(guide: "FusionGuide") -> list[Route]:
    heavy = asyncio.Lock()
    return [
        *_common(guide, page("fusion", "progress", "question", "saving"), heavy),
        _posted("/page/frame", guide.frame, heavy),
        _posted("/page/cancel", guide.cancel, asyncio.Lock()),
    ]


def _common(guide: "Guide | FusionGuide", document: Response, heavy: asyncio.Lock) -> list[Route]:
    def download(_: Request) -> Response:
        if (path := guide.saving.file) is None:
            raise HTTPException(404, "Nothing has been saved yet.")
        name = path.name.encode(errors="replace").decode()
        return FileResponse(path, headers=PRIVATE, filename=name)

    light = asyncio.Lock()
    return [
        Route("/", lambda _: document),
        Route("/page/before", lambda _: _response(guide.before)),
        Route("/page/after", lambda _: _response(guide.after)),
        Route("/page/result", lambda _: _response(guide.result())),
        Route("/page/saving", lambda _: _response(guide.saving.state)),
        Route("/page/download", download),
        _posted("/page/start", lambda _: guide.start(), heavy),
        _posted("/page/save", guide.order_save, heavy),
        _posted("/page/order", guide.order_result, light),
        _posted("/page/end", guide.saving.end, light),
    ]


def _response(answer: Json | Encoded | None) -> Response:
    if answer is None:
        raise HTTPException(404, "There is no result yet.")
    if isinstance(answer, Encoded):
        return Response(answer.data, headers=PRIVATE, media_type=answer.media_type)
    return JSONResponse(answer, headers=PRIVATE)


def _posted(path: str, answer: Callable[[Json], Json | Encoded], turn: asyncio.Lock) -> Route:
    async def respond(request: Request) -> Response:
        body = await json_body(request)
        if not isinstance(body, dict):
            raise HTTPException(400, "Send a JSON object.")
        try:
            async with turn:
                return _response(await run_in_threadpool(answer, body))
        except AcutanceError as error:
            raise HTTPException(400, str(error)) from error

    return Route(path, respond, methods=["POST"])

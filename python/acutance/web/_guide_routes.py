"""What the guide's page may ask for. These routes are the page's own, and not for programs."""

import asyncio
from collections.abc import Callable

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from acutance._errors import AcutanceError
from acutance.web._guide import Guide, Json
from acutance.web._page import PRIVATE, json_body, page
from acutance.web._views import Encoded


def routes_of(guide: Guide) -> list[Route]:
    document = page("guide", "sheet", "cookbook")
    heavy = asyncio.Lock()  # so that many requests take no more memory than one
    light = asyncio.Lock()

    def download(_: Request) -> Response:
        if (path := guide.saved_file) is None:
            raise HTTPException(404, "Nothing has been saved yet.")
        name = path.name.encode(errors="replace").decode()
        return FileResponse(path, headers=PRIVATE, filename=name)

    def picture(encoded: Encoded | None) -> Response:
        if encoded is None:
            raise HTTPException(404, "There is no result yet.")
        return Response(encoded.data, headers=PRIVATE, media_type=encoded.media_type)

    def posted(path: str, answer: Callable[[Json], Json], turn: asyncio.Lock) -> Route:
        async def respond(request: Request) -> Response:
            body = await json_body(request)
            if not isinstance(body, dict):
                raise HTTPException(400, "Send a JSON object.")
            try:
                async with turn:
                    return JSONResponse(await run_in_threadpool(answer, body), headers=PRIVATE)
            except AcutanceError as error:
                raise HTTPException(400, str(error)) from error

        return Route(path, respond, methods=["POST"])

    return [
        Route("/", lambda _: document),
        Route("/page/before", lambda _: picture(guide.before)),
        Route("/page/after", lambda _: picture(guide.after)),
        Route("/page/result", lambda _: JSONResponse(guide.result(), headers=PRIVATE)),
        Route("/page/saving", lambda _: JSONResponse(guide.saving, headers=PRIVATE)),
        Route("/page/download", download),
        posted("/page/start", lambda _: guide.start(), heavy),
        posted("/page/preview", guide.preview, heavy),
        posted("/page/save", guide.order_save, heavy),
        posted("/page/restore", guide.order_result, light),
        posted("/page/end", guide.order_end, light),
    ]

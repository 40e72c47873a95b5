"""`acutance live --serve`: the web server as a sink, and its routes."""

import logging
import time
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from acutance._errors import AcutanceError, OutputError
from acutance.filters import Filter, moved, parse_filter, sliders_of, steps_of
from acutance.live import Controls, Frame, Paused, Sink, opencv, shown
from acutance.web._broadcast import Broadcast, Shot, as_png
from acutance.web._http import Http
from acutance.web._page import PRIVATE, json_body, page

_log = logging.getLogger("acutance")


MAX_VIEWERS = 16
MAX_CHAIN = 8

_MOST_PAUSES = 4  # each keeps two frames
_PATIENCE = 2  # seconds that a request waits for a new frame


class Server(Sink):
    name = "the server"
    takes_any_size = True

    def __init__(self, address: str, *, token: bool = True) -> None:
        opencv()
        self._http = Http(address, token=token)
        self._encoders = ThreadPoolExecutor(2, "acutance-encoder")
        self._broadcast = Broadcast(self._encoders)

    def start(self, controls: Controls) -> None:
        super().start(controls)
        self._http.start(LiveRoutes(controls, self._broadcast).routes())
        # Nobody could open the page without seeing a token that was made up for it.
        is_needed = self._http.has_new_token and not _log.isEnabledFor(logging.INFO)
        urls = self._http.url("/"), self._http.url("/stream.mjpg")
        _log.log(logging.WARNING if is_needed else logging.INFO, "Page:  %s\nMJPEG: %s", *urls)

    def write(self, frame: Frame) -> None:
        try:
            self._http.soon(partial(self._broadcast.publish, frame))
        except RuntimeError as error:
            raise OutputError("the server stopped unexpectedly") from error

    def finish(self) -> None:
        with suppress(RuntimeError):
            self._http.soon(self._broadcast.end)
        self._http.stop()

    def close(self) -> None:
        self._encoders.shutdown(wait=False, cancel_futures=True)
        self._http.close()


class LiveRoutes:
    def __init__(self, controls: Controls, broadcast: Broadcast) -> None:
        self._controls = controls
        self._broadcast = broadcast
        self._page = page("live")
        self._viewers = 0
        self._pauses: dict[int, Paused] = {}

    def routes(self) -> list[Route]:
        counted = [Middleware(self._counting_viewers)]
        return [
            Route("/", self._home),
            Route("/stream.mjpg", self._mjpeg, middleware=counted),
            Route("/snapshot.jpg", self._jpeg, middleware=counted),
            Route("/snapshot.png", self._png, middleware=counted),
            Route("/page/frame", self._frame, middleware=counted),
            Route("/page/paused", self._paused, middleware=counted),
            Route("/page/size", self._set_size, methods=["POST"]),
            Route("/status", self._status),
            Route("/filter", self._set_filter, methods=["POST"]),
        ]

    def _counting_viewers(self, app: ASGIApp) -> ASGIApp:
        async def counted(scope: Scope, receive: Receive, send: Send) -> None:
            if self._viewers >= MAX_VIEWERS:
                raise HTTPException(503, f"There are already {MAX_VIEWERS} viewers.")
            self._viewers += 1
            try:
                await app(scope, receive, send)
            finally:
                self._viewers -= 1

        return counted

    async def _home(self, _: Request) -> Response:
        return self._page

    async def _mjpeg(self, request: Request) -> Response:
        async def parts() -> AsyncIterator[bytes]:
            index = None
            yield b"--frame\r\n"
            while not self._broadcast.ended and request.method == "GET":
                if shot := await self._broadcast.other_than(index, _PATIENCE):
                    index, jpeg = shot.frame.index, await shot.encoded("jpeg")
                    # Browsers show a part only once the boundary after it has come.
                    head = b"Content-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n" % len(jpeg)
                    yield head + jpeg + b"\r\n--frame\r\n"

        kind = "multipart/x-mixed-replace; boundary=frame"
        return StreamingResponse(parts(), headers=PRIVATE, media_type=kind)

    async def _jpeg(self, _: Request) -> Response:
        jpeg = await (await self._newest()).encoded("jpeg")
        return Response(jpeg, headers=PRIVATE, media_type="image/jpeg")

    async def _png(self, _: Request) -> Response:
        png = await (await self._newest()).encoded("png")
        name = time.strftime("acutance-%Y%m%d-%H%M%S.png")
        headers = PRIVATE | {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(png, headers=headers, media_type="image/png")

    async def _newest(self) -> Shot:
        shot = await self._broadcast.other_than(None, _PATIENCE)
        if shot is None:
            raise HTTPException(503, "There is no frame yet.")
        return shot

    async def _frame(self, request: Request) -> Response:
        """The page asks for each frame when it has drawn the last, so it never falls behind."""
        shot = await self._broadcast.other_than(_index_in(request, "after"), _PATIENCE)
        if shot is None:
            return Response(status_code=204, headers=PRIVATE)
        jpeg = await shot.encoded("jpeg")
        original = (
            await shot.encoded("original jpeg") if "original" in request.query_params else b""
        )
        return _both(shot.frame.index, jpeg, original)

    async def _paused(self, request: Request) -> Response:
        """Without an index that is still kept, it pauses on the newest frame."""
        index = _index_in(request, "index")
        if index not in self._pauses:
            frame = (await self._newest()).frame
            index = frame.index
            self._pauses[index] = Paused(frame, self._controls.frames)
        assert index is not None
        paused = self._pauses[index] = self._pauses.pop(index)  # now the last to be forgotten
        while len(self._pauses) > _MOST_PAUSES:
            del self._pauses[next(iter(self._pauses))]
        frame = await run_in_threadpool(paused.frame)
        pictures = await run_in_threadpool(
            lambda: (as_png(shown(frame)), as_png(shown(frame, original=True)))
        )
        return _both(index, *pictures)

    async def _status(self, _: Request) -> Response:
        frames = self._controls.frames
        filter, measured = frames.filter, frames.measured
        status = {
            **asdict(frames.stats),
            "mode": frames.mode and asdict(frames.mode),
            "problem": self._controls.problem,
            "filter": filter.text,
            "measured": measured and asdict(measured),
            "effort": frames.effort,
            "page": {
                "sliders": [asdict(slider) for slider in sliders_of(filter)],
                "size": self._controls.size,
                "sizes": self._controls.sizes,
                "may_resize": self._controls.may_resize,
            },
        }
        return JSONResponse(status, headers=PRIVATE)

    async def _set_filter(self, request: Request) -> Response:
        try:
            self._controls.change_filter(_change_in(await json_body(request)))
        except AcutanceError as error:
            raise HTTPException(400, str(error)) from error
        return await self._status(request)

    async def _set_size(self, request: Request) -> Response:
        match await json_body(request):
            case {"size": str(name)} if name in self._controls.sizes:
                self._controls.change_size(name)
                return await self._status(request)
        raise HTTPException(400, "That size is not on offer.")


def _index_in(request: Request, name: str) -> int | None:
    text = request.query_params.get(name, "")[:18]
    return int(text) if text.isdecimal() else None


def _both(index: int, after: bytes, original: bytes) -> Response:
    headers = PRIVATE | {"Frame-Index": str(index), "Original-At": str(len(after))}
    return Response(after + original, headers=headers, media_type="application/octet-stream")


def _change_in(body: object) -> Callable[[Filter], Filter]:
    match body:
        case {"filter": str(text)}:
            chosen = parse_filter(text)
            if len(steps_of(chosen)) > MAX_CHAIN:
                raise HTTPException(400, f"A chain may have {MAX_CHAIN} filters at most.")
            return lambda _: chosen
        case {"step": int(step), "name": str(name), "stop": int(stop)}:
            return lambda current: moved(current, step, name, stop)
    raise HTTPException(400, 'Send JSON such as {"filter": "gaussian:sigma=2"}.')

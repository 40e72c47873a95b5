"""No request to either page is a server error. They are made in this process, with no socket."""

import asyncio
import copy
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import atheris
import numpy as np
from starlette.applications import Starlette

import acutance as ac
from acutance.files._recipe import Recipe
from acutance.files._sample import Sample
from acutance.live._controls import Controls
from acutance.web import _server
from acutance.web._access import Access, Guard
from acutance.web._broadcast import Broadcast
from acutance.web._guide import Files, Guide
from acutance.web._guide_routes import routes_of

SEEDS = [bytes([number]) * 12 for number in range(24)]
WORDS = ["localhost", "[::1]", "token=", "after=", "index=", "http://", "Bearer ", "%ff"]
WORDS += ["motion:length="]
ODD = [
    *(None, True, 0, -1, 1, 3, 33, 10**30, 10**400, 0.4, 5e-324, 1e308, float("nan"), float("inf")),
    *("", "\ud800", "motion", "defocus", "gaussian", "lucy", "capped", "linear", "sigma", "auto"),
    *("disc:radius=200", "motion:length=0", "gaussian:sigma=1e-9", "../in.png"),
    *([], {}, [[]], [0, 0, 1, 1], [0, 0, 48, 40], [8, 4, 32, 32], [47, 0, 1, 40], [0.5] * 4),
]
HEADERS = "host", "origin", "authorization", "sec-fetch-site", "content-type"

picture = np.tile(np.interp(range(48), (20, 28), (50, 200)), (40, 1))
picture = (picture + np.random.default_rng(0).normal(0, 2, (3, 40, 48))).astype(np.uint8)
picture = np.moveaxis(picture, 0, 2).copy()
frames = ac.stream([picture])
broadcast = Broadcast(ThreadPoolExecutor(1))
broadcast.publish(next(frames))
broadcast.end()  # so that no request waits
files = Files(*map(Path, ("in.png", "out.png", "out.npy")), None, False)
guide = Guide(files, [Sample(picture)], Recipe("disc:radius=2"))
live = Starlette(routes=_server.LiveRoutes(Controls(frames), broadcast).routes())
guided = Starlette(routes=routes_of(guide))

recipe = json.loads(json.dumps(guide.start()["recipe"]))
recipe["settings"]["method"] = "wiener"
measuring = recipe | {"psf": None, "edge": [8, 4, 32, 32]}
REQUESTS = [
    *((live, path, None) for path in ("/", "/status", "/page/frame", "/snapshot.png")),
    (live, "/page/paused", None),
    (live, "/filter", {"filter": "gaussian:sigma=2"}),
    (live, "/filter", {"step": 0, "name": "amount", "stop": 3}),
    (live, "/page/size", {"size": "Original"}),
    (guided, "/page/preview", {"recipe": recipe, "middle": [9, 9], "spectrum": False}),
    (guided, "/page/preview", {"recipe": measuring, "middle": [9, 9], "spectrum": False}),
    (guided, "/page/save", {"recipe": recipe}),
    (guided, "/page/order", {"recipe": recipe}),
    (guided, "/page/start", {}),
    *((guided, f"/page/{name}", None) for name in ("result", "after", "download")),
]
escaped = []  # from the thread that restores the whole picture
threading.excepthook = lambda failure: escaped.append(failure.exc_value)
loop = asyncio.new_event_loop()


def spoil(value, random):
    """Replaces one member, at any depth."""
    key = random.PickValueInList(list(value if isinstance(value, dict) else range(len(value))))
    if value[key] and isinstance(value[key], dict | list) and random.ConsumeIntInRange(0, 3):
        spoil(value[key], random)
    elif random.ConsumeIntInRange(0, 7):
        value[key] = copy.deepcopy(random.PickValueInList(ODD))
    else:
        value[key] = random.ConsumeUnicode(40)


def check(data):
    random = atheris.FuzzedDataProvider(data)
    app, path, body = random.PickValueInList(REQUESTS)
    headers = {"host": b"localhost", "content-type": b"application/json"}
    headers["authorization"] = b"Bearer secret"
    query, body = b"", copy.deepcopy(body)
    for _ in range(random.ConsumeIntInRange(0, 4)):
        match random.ConsumeIntInRange(0, 7):
            case 7:
                headers[random.PickValueInList(list(HEADERS))] = random.ConsumeBytes(24)
            case 6:
                query = random.ConsumeBytes(24)
            case _ if body:
                spoil(body, random)
    content = json.dumps(body).encode()
    if random.ConsumeIntInRange(0, 15) == 15:
        content = random.ConsumeBytes(500)
    scope = {
        "type": "http",
        "method": "GET" if body is None else "POST",
        "path": path,
        "query_string": query,
        "headers": [(name.encode(), value) for name, value in headers.items()],
    }
    sent = []

    async def receive():
        return {"type": "http.request", "body": content}

    async def send(message):
        sent.append(message)

    guide.saving.state = {}
    guard = Guard(app, Access.for_address("localhost", "127.0.0.1", "secret"))
    loop.run_until_complete(guard(scope, receive, send))
    assert sent[0]["status"] < 500
    if escaped:
        raise escaped[0]

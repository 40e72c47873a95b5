"""The routes and their guards."""

import asyncio
import http.client
import io
import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import numpy as np
import pytest
from PIL import Image
from starlette.requests import HTTPConnection

import acutance as ac
from acutance.web import _broadcast
from acutance.web._access import Access
from support import ffmpeg
from support.pictures import texture
from support.system import PATIENCE, acutance, eventually

GUARDED = "demo", "--size", "320x180"
DEMO = *GUARDED, "--no-token"
JSON = {"Content-Type": "application/json"}


def request(live, path, body=None, headers=None):
    with closing(http.client.HTTPConnection("127.0.0.1", live.port, timeout=PATIENCE)) as client:
        client.request("GET" if body is None else "POST", path, body, headers or {})
        response = client.getresponse()
        return response.status, response.read()


def status_of(live):
    return json.loads(request(live, "/status")[1])


def viewer(live):
    """An MJPEG viewer that reads the status line and no more."""
    connection = socket.create_connection(("127.0.0.1", live.port), PATIENCE)
    connection.sendall(b"GET /stream.mjpg HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return connection, int(connection.recv(12)[9:])


def resized(live, size):
    return request(live, "/page/size", json.dumps({"size": size}), JSON)[0]


def snapshot_of(live):
    with Image.open(io.BytesIO(request(live, "/snapshot.png")[1])) as picture:
        return np.asarray(picture.convert("L"), float)


def test_a_viewer_chooses_among_the_sizes_on_offer(serve):
    live = serve(*DEMO, "--scale", 1.5)
    for size, shape in {"720p": (720, 1280), "Original": (180, 320), "1.5x": (270, 480)}.items():
        assert resized(live, size) == 200
        eventually(lambda shape=shape: snapshot_of(live).shape == shape)
    assert [resized(live, each) for each in ("60000x60000", 2, None)] == [400] * 3


def test_a_recording_keeps_its_size(serve, tmp_path):
    live = serve(*DEMO, "--record", tmp_path / "kept.mkv")
    assert resized(live, "720p") == 400
    assert status_of(live)["page"]["sizes"] == ["Original"]


@pytest.mark.slow
def test_fields_are_deinterlaced_once_a_viewer_enlarges(serve, tmp_path):
    bars = "nullsrc=s=320x180:r=10:d=90,geq=lum='50+150*lt(mod(X+8*N,64),32)':cb=128:cr=128"
    fields = "-vf", "interlace=lowpass=0", "-flags", "+ildct+ilme", "-preset", "ultrafast"
    ffmpeg.ffmpeg("-f", "lavfi", "-i", bars, *fields, clip := tmp_path / "fields.mkv")
    live = serve(clip, "--no-token", "-f", "laplacian:amount=0")

    def is_combed(height):
        rows = snapshot_of(live)
        return len(rows) == height and rows[20:-20].std(axis=0).mean() > 5

    assert is_combed(180)
    assert resized(live, "720p") == 200
    eventually(lambda: len(snapshot_of(live)) == 720)
    assert not is_combed(720)


def test_other_programs_read_the_mjpeg(serve):
    url = serve(*GUARDED).says(r"MJPEG: (\S+)")[1]
    data = ffmpeg.ffmpeg("-i", url, "-frames:v", 3, "-pix_fmt", "gray", "-f", "rawvideo", "-")
    first, _, last = np.frombuffer(data, np.uint8).reshape(3, 180, 320)
    assert not np.array_equal(first, last)
    with ac.stream(url) as frames:
        assert frames.live
        assert next(frames).image.shape == (180, 320, 3)


def test_a_frame_is_encoded_once_for_all_viewers(monkeypatch):
    encoded, encode = [], _broadcast.encode
    monkeypatch.setattr(_broadcast, "encode", lambda *job: encoded.append(job) or encode(*job))
    unseen, seen = ac.stream([texture((16, 16, 3))] * 2)

    async def watch(encoders):
        broadcast = _broadcast.Broadcast(encoders)
        broadcast.publish(unseen)
        broadcast.publish(seen)
        shots = [await broadcast.other_than(None, 1) for _ in range(5)]
        return await asyncio.gather(*(shot.encoded("jpeg") for shot in shots))

    with ThreadPoolExecutor() as encoders:
        assert len(set(asyncio.run(watch(encoders)))) == 1
    assert encoded == [(seen, "jpeg")]


def test_the_filter_can_be_set_and_bad_requests_change_nothing(serve):
    live = serve(*DEMO)
    assert request(live, "/filter", '{"filter": "gaussian:sigma=2"}', JSON)[0] == 200
    for body, headers, code, cause in [
        ('{"filter": "gausian"}', JSON, 400, b"did you mean"),
        (json.dumps({"filter": "rational " * 9}), JSON, 400, b"at most"),
        ('{"step": 5, "name": "sigma", "stop": 1}', JSON, 400, b"no such slider"),
        ('{"filter": 3}', JSON, 400, b"such as"),
        (b"\xff{", JSON, 400, b"such as"),
        ("[" * 4000, JSON, 400, b"such as"),
        (" " * 5000, JSON, 413, b"4096"),
        ('{"filter": "laplacian"}', {"Content-Type": "text/plain"}, 415, b"JSON"),
    ]:
        status, answer = request(live, "/filter", body, headers)
        assert status == code
        assert cause in answer
    assert status_of(live)["mode"] == {"width": 320, "height": 180, "fps": 30, "format": "BGR"}
    assert live.stop(signal.SIGINT) == 130
    assert "Final settings: -f gaussian:sigma=2" in live.log


def test_other_sites_and_names_are_refused(serve):
    live = serve(*DEMO)
    for headers in [
        {"Host": "evil.example"},
        {"Host": f"localhost.evil.example:{live.port}"},
        {"Host": "192.0.2.1"},
        {"Origin": "http://evil.example"},
        {"Origin": f"http://127.0.0.1:{live.port + 1}"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ]:
        for path in ("/", "/stream.mjpg", "/status", "/snapshot.png"):
            assert request(live, path, headers=headers)[0] == 403
        assert request(live, "/filter", '{"filter": "laplacian"}', JSON | headers)[0] == 403
    assert status_of(live)["filter"] == "auto"
    assert request(live, "/", headers={"Host": f"localhost:{live.port}"})[0] == 200


def test_a_token_guards_every_route(serve):
    live = serve(*GUARDED, ACUTANCE_TOKEN="open sesame")
    assert live.url.endswith("/?token=open%20sesame")
    for path in ("/", "/stream.mjpg", "/status", "/snapshot.png", "/page/frame", "/filter"):
        assert request(live, path)[0] == request(live, f"{path}?token=%ff")[0] == 401
    assert request(live, "/status?token=open%20sesame")[0] == 200
    assert request(live, "/status", headers={"Authorization": "Bearer open sesame"})[0] == 200


def test_other_accounts_on_this_machine_need_the_token_too(serve):
    one, other = serve(*GUARDED), serve(*GUARDED)
    tokens = [each.url.partition("?token=")[2] for each in (one, other)]
    assert len(tokens[0]) >= 20
    assert request(one, "/snapshot.jpg")[0] == 401
    assert request(one, f"/snapshot.jpg?token={tokens[1]}")[0] == 401
    assert request(one, f"/snapshot.jpg?token={tokens[0]}")[0] == 200


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "192.0.2.7"])
def test_off_loopback_a_token_is_always_needed(address):
    with pytest.raises(ValueError, match="only for a page that is served to this machine"):
        Access.for_address(address, address, None)
    access = Access.for_address(address, address, "key")

    def refusal(host, query=""):
        scope = {
            "type": "http",
            "headers": [(b"host", host.encode())],
            "query_string": query.encode(),
        }
        response = access.refusal(HTTPConnection(scope))
        return response and response.status_code

    assert refusal("192.0.2.7:80") == refusal("localhost") == 401
    assert refusal("192.0.2.7:80", f"token={access.token}") is None
    assert refusal(f"{socket.gethostname()}.local", f"token={access.token}") is None
    assert refusal("evil.example", f"token={access.token}") == 403


def test_stalled_viewers_are_limited_and_hold_up_nothing(serve):
    live = serve("demo", "--size", "640x360", "--no-token")
    with ExitStack() as viewers:
        connections, codes = zip(*(viewer(live) for _ in range(17)), strict=True)
        for connection in connections:
            viewers.enter_context(connection)
        assert codes == (200,) * 16 + (503,)
        delivered = status_of(live)["delivered"]
        eventually(lambda: status_of(live)["delivered"] > delivered + 30)

        connections[0].close()
        eventually(lambda: request(live, "/snapshot.png")[0] == 200)
        assert live.stop(signal.SIGINT) == 130


def test_idle_connections_make_room_for_others(serve):
    live = serve(*DEMO)
    with ExitStack() as stack:
        address = "127.0.0.1", live.port
        idle = [
            stack.enter_context(socket.create_connection(address, PATIENCE)) for _ in range(140)
        ]
        assert request(live, "/status")[0] == 200
        assert idle[0].recv(1) == b""
        assert request(live, "/status", headers={"Filler": "x" * 20_000})[0] in (400, 431)


def test_a_busy_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = acutance("live", "demo", "--serve", busy.getsockname()[1])
    assert result.returncode == 1
    assert "already in use" in result.stderr


def test_the_newest_frame_as_jpeg(serve):
    status, jpeg = request(serve(*DEMO), "/snapshot.jpg")
    assert (status, Image.open(io.BytesIO(jpeg), formats=["JPEG"]).size) == (200, (320, 180))


def test_the_token_lets_another_site_have_the_pictures_and_no_more(serve):
    guarded, plain = serve(*GUARDED, ACUTANCE_TOKEN="key"), serve(*DEMO)
    foreign = {"Sec-Fetch-Site": "cross-site"}
    assert request(guarded, "/snapshot.jpg?token=key", headers=foreign)[0] == 200
    for path in ("/snapshot.jpg", "/stream.mjpg?token=other", "/?token=key", "/status?token=key"):
        assert request(guarded, path, headers=foreign)[0] == 403
    assert request(guarded, "/filter?token=key", b'{"filter": "auto"}', JSON | foreign)[0] == 403
    assert request(guarded, "/snapshot.jpg?token=key", headers={"Host": "other.invalid"})[0] == 403
    assert request(plain, "/snapshot.jpg?token=", headers=foreign)[0] == 403

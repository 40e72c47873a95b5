"""Nothing is sent to a server whose certificate is not trusted."""

import base64
import os
import ssl
from contextlib import ExitStack

import psutil
import pytest
from bench import _mediamtx
from bench._mediamtx import MediaMtx

import acutance as ac
from support import ffmpeg
from support.servers import answering
from support.system import ACUTANCE, Running, must, program

REFUSAL = r"certificate.*--ca-file.*--insecure"
PASSWORD = "Basic " + base64.b64encode(b"me:s3cret").decode()


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    """Each signs itself, and has its key in the same file."""
    folder, made = tmp_path_factory.mktemp("certificates"), {}
    names = {"right": "IP:127.0.0.1", "forged": "IP:127.0.0.1", "misnamed": "DNS:other.invalid"}
    for kind, name in names.items():
        key = "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "-"
        subject = "-subj", f"/CN={kind}", "-addext", f"subjectAltName={name}"
        made[kind] = folder / f"{kind}.pem"
        made[kind].write_text(must(program("openssl", "openssl"), "req", "-x509", *key, *subject))
    return made


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    small = {"size": "64x48", "rate": 5, "sound": False}
    ffmpeg.make_clip(folder / "a.jpg", "-frames:v", 1, "-pix_fmt", "yuvj420p", **small)
    (folder / "a%20d.jpg").write_bytes((folder / "a.jpg").read_bytes())
    hls = "-g", 5, "-hls_time", 1, "-hls_list_size", 0
    ffmpeg.make_clip(folder / "plain.m3u8", *hls, seconds=2, **small)
    ffmpeg.make_clip(folder / "ranges.m3u8", *hls, "-hls_flags", "single_file", seconds=2, **small)
    (folder / "key").write_bytes(b"0123456789abcdef")
    (folder / "key.txt").write_text(f"key\n{folder / 'key'}\n")
    ffmpeg.make_clip(
        folder / "aes.m3u8", *hls, "-hls_key_info_file", folder / "key.txt", seconds=2, **small
    )
    return folder


class Camera(ExitStack):
    """It wants a password. `heard` has the certificate under which each request came."""

    def __init__(self, site, certificate):
        super().__init__()
        self.site, self.heard, self.later = site, [], None
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.present(certificate)
        self.url = self.enter_context(answering(self.respond, self.tls)).replace(
            "//", "//me:s3cret@"
        )

    def present(self, certificate):
        self.certificate = certificate
        self.tls.load_cert_chain(certificate)

    def respond(self, request):
        self.heard.append(self.certificate)
        if request.headers["Authorization"] != PASSWORD:
            return self.reply(request, 401, "WWW-Authenticate", 'Basic realm="camera"')
        if request.path == "/moved/away.m3u8":
            return self.reply(request, 302, "Location", "/plain.m3u8")
        if self.later:
            self.present(self.later)
        if request.path == "/unnamed":
            data = (self.site / "plain.m3u8").read_bytes()
            request.send_response(200)
            request.send_header("Content-Type", "application/vnd.apple.mpegurl")
            request.send_header("Content-Length", len(data))
            request.end_headers()
            return request.wfile.write(data)
        return request.answer((self.site / request.path[1:]).read_bytes())

    def reply(self, request, status, *header):
        request.send_response(status)
        request.send_header(*header)
        request.send_header("Content-Length", "0")
        request.end_headers()


@pytest.mark.parametrize("path", ["a.jpg", "a%20d.jpg", "plain.m3u8"])
def test_a_false_certificate_gets_no_request(certificates, site, path):
    for presented, trusted in ("forged", None), ("forged", "right"), ("misnamed", "misnamed"):
        with Camera(site, certificates[presented]) as camera:
            with pytest.raises(ac.SourceError, match=REFUSAL):
                ac.stream(camera.url + path, ca_file=certificates.get(trusted))
            assert camera.heard == []
            with ac.stream(camera.url + path, insecure=True) as frames:
                assert next(frames).image.shape == (48, 64, 3)


def test_the_systems_authorities_are_trusted(certificates, site, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates["right"]))
    with Camera(site, certificates["right"]) as camera, ac.stream(camera.url + "a.jpg") as frames:
        assert next(frames).image.shape == (48, 64, 3)


@pytest.mark.parametrize(
    "path", ["plain.m3u8", "ranges.m3u8", "aes.m3u8", "moved/away.m3u8", "unnamed"]
)
def test_a_trusted_playlist_plays(certificates, site, path):
    expected = [frame.image.tobytes() for frame in ac.stream(site / "plain.m3u8")]
    with Camera(site, certificates["right"]) as camera:
        frames = ac.stream(camera.url + path, ca_file=certificates["right"])
        assert [frame.image.tobytes() for frame in frames] == expected


def test_a_playlists_segments_are_checked_too(certificates, site):
    with Camera(site, certificates["right"]) as camera:
        camera.later = certificates["forged"]
        with pytest.raises(ac.SourceError, match=REFUSAL):
            ac.stream(camera.url + "plain.m3u8", ca_file=certificates["right"])
        assert set(camera.heard) == {certificates["right"]}


@pytest.mark.parametrize("name", ["a.m3u8", "a.m3u8;1"])
def test_so_are_those_of_a_playlist_that_comes_in_the_clear(certificates, site, name):
    with Camera(site, certificates["forged"]) as camera:
        playlist = (site / "plain.m3u8").read_text().replace("\nplain", f"\n{camera.url}plain")

        def respond(request):
            request.send_response(200)
            request.send_header("Content-Type", "application/vnd.apple.mpegurl")
            request.end_headers()
            request.wfile.write(playlist.encode())

        with answering(respond) as url, pytest.raises(ac.SourceError, match=REFUSAL):
            ac.stream(url + name)
        assert camera.heard == []


def test_without_pyav_nothing_is_sent_unchecked(certificates, site, monkeypatch):
    monkeypatch.setattr("acutance.live.sources._choose._has_pyav", lambda: False)
    with Camera(site, certificates["forged"]) as camera:
        with pytest.raises(ac.SourceError, match="--insecure"):
            ac.stream(camera.url + "a.jpg")
        assert camera.heard == []


def test_a_file_that_is_no_certificate_is_named(site):
    with pytest.raises(ac.FileError, match="no certificate"):
        ac.stream("demo", ca_file=site / "a.jpg")


@pytest.mark.linux
def test_a_password_from_the_environment_is_not_among_the_arguments(certificates, site):
    with Camera(site, certificates["right"]) as camera:
        command = *ACUTANCE, "live", "env:DOOR", "--no-window", "--ca-file", certificates["right"]
        with Running(*command, env=os.environ | {"DOOR": camera.url + "a.jpg"}) as live:
            live.says("Sharpening 64x48")
            assert "s3cret" not in str(psutil.Process(live.process.pid).cmdline()) + live.log


@pytest.mark.slow
@pytest.mark.parametrize("protocol", ["rtsps", "rtmps"])
def test_a_real_server(certificates, protocol):
    if _mediamtx.PROGRAM is None:
        pytest.skip("needs MediaMTX: make build/mediamtx")
    trusted = {"ca_file": certificates["right"]}
    listeners = "rtsp", "rtmp", "rtsps", "rtmps"
    with MediaMtx(*listeners, certificate=certificates["right"]) as server, server.camera():
        with pytest.raises(ac.SourceError, match=REFUSAL):
            ac.stream(server.url(protocol, "cam"))
        with pytest.raises(ac.AcutanceError, match=REFUSAL):
            ac.relay("demo", push=server.url(protocol, "out"), size=(64, 48), duration=1.5)
        with ac.stream(server.url(protocol, "cam"), **trusted) as frames:
            assert next(frames).image.shape == (180, 320, 3)
        push = "--no-window", "--push", "env:SERVER", "--ca-file", certificates["right"]
        environment = os.environ | {"SERVER": server.url(protocol, "out")}
        with Running(*ACUTANCE, "live", "demo", "--size", "64x48", *push, env=environment):
            server.awaits("out")

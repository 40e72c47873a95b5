"""Servers on loopback, which a test can stall, kill and restart."""

import functools
import ssl
import sys
import threading
from contextlib import ExitStack, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import psutil
import pytest

from support.system import Running, free_port, program, run

SYSTEM_PYTHON = "/usr/bin/python3"


class NetworkCamera(ExitStack):
    def __init__(self, protocol):
        super().__init__()
        port = free_port()
        if protocol == "rtsp" and not has_rtsp_server():
            pytest.skip(
                "needs the system packages gir1.2-gst-rtsp-server-1.0 python3-gi "
                "gstreamer1.0-plugins-good gstreamer1.0-plugins-ugly"
            )
        interpreter, script = {
            "rtsp": (SYSTEM_PYTHON, "rtsp_server.py"),
            "http": (sys.executable, "mjpeg_server.py"),
        }[protocol]
        self.url = f"{protocol}://me:s3cret@127.0.0.1:{port}/camera"
        self._command = interpreter, "-I", Path(__file__).with_name(script), port
        self.start()

    def start(self):
        self._running = self.enter_context(Running(*self._command))
        self._running.says("ready")

    def stall(self):
        """Its sockets stay open."""
        psutil.Process(self._running.process.pid).suspend()

    def resume(self):
        psutil.Process(self._running.process.pid).resume()

    def kill(self):
        self._running.process.kill()
        self._running.process.wait()


@functools.cache
def has_rtsp_server():
    check = """
import gi
gi.require_version("GstRtspServer", "1.0")
from gi.repository import Gst
Gst.init(None)
assert all(map(Gst.ElementFactory.find, ["videotestsrc", "x264enc", "rtph264pay"]))
"""
    if sys.platform != "linux":
        return False
    return run(program(SYSTEM_PYTHON, "python3-gi"), "-I", "-c", check).returncode == 0


class _Request(BaseHTTPRequestHandler):
    def begin(self, length=None):
        self.send_response(200)
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()

    def answer(self, data):
        self.begin(len(data))
        self.wfile.write(data)

    def do_GET(self):
        with suppress(ConnectionError, ssl.SSLError):
            self.server.respond(self)


@contextmanager
def answering(respond, tls=None):
    """The URL of a server that calls `respond` with each request. `tls` is its `SSLContext`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Request) as server:
        server.respond = respond
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@contextmanager
def serving(path, share=1.0):
    """A file's URL. The connection breaks after `share` of it."""
    data = path.read_bytes()

    def respond(request):
        request.begin(len(data))
        request.wfile.write(data[: round(share * len(data))])

    with answering(respond) as url:
        yield url + path.name

"""Lends Linux's FFmpeg, ImageMagick, ExifTool and Chromium to tests that run under Wine.

Wine can start a Linux program, but neither wait for it nor read from it. So this stays outside,
starts the command that it is given, and runs those programs when a test asks.
"""

import os
import re
import secrets
import socket
import subprocess
import sys
import threading
from multiprocessing.connection import Client, Listener

LENT = "ffmpeg", "ffprobe", "convert", "exiftool"
ADDRESS = os.environ.get("BESIDE_WINE")
DRIVER_URL = os.environ.get("BESIDE_WINE_CHROMEDRIVER")


def on_linux(text):
    """Wine's drive Z: is Linux's root."""
    return re.sub(r"/?\bZ:([\\/].*)", lambda path: path[1].replace("\\", "/"), str(text))


def run_outside(command, *, input=None, cwd=None, text, errors="strict", timeout, **_):
    port, key = ADDRESS.split()
    with Client(("127.0.0.1", int(port)), authkey=key.encode()) as connection:
        connection.send(([*map(on_linux, command)], on_linux(cwd or os.getcwd()), input, timeout))  # noqa: PTH109
        status, *said = connection.recv()
    said = [each.decode(errors=errors) if text else each for each in said]
    return subprocess.CompletedProcess(command, status, *said)


def _answer(connection):
    with connection:
        command, cwd, input, timeout = connection.recv()
        assert command[0] in LENT
        options = {"cwd": cwd, "input": input or b"", "timeout": timeout, "capture_output": True}
        result = subprocess.run(command, **options)
        connection.send((result.returncode, result.stdout, result.stderr))


def _serve(listener):
    while True:
        threading.Thread(target=_answer, args=(listener.accept(),), daemon=True).start()


def main():
    key = secrets.token_hex()
    listener = Listener(("127.0.0.1", 0), backlog=16, authkey=key.encode())
    threading.Thread(target=_serve, args=(listener,), daemon=True).start()
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    os.environ["BESIDE_WINE"] = f"{listener.address[1]} {key}"
    os.environ["BESIDE_WINE_CHROMEDRIVER"] = f"http://127.0.0.1:{port}"
    with subprocess.Popen(["chromedriver", f"--port={port}", "--silent"]) as driver:
        try:
            sys.exit(subprocess.call(sys.argv[1:]))
        finally:
            driver.terminate()


if __name__ == "__main__":
    main()

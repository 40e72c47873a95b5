"""A 1080p, 60 fps MJPEG camera in a process of its own, whose frames tell when they were taken."""

import multiprocessing
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import cv2
import numpy as np

from acutance._pixels import Pixels

FPS = 60
_BITS = 10  # the frame numbers repeat after 17 s
_CELL = 64


def age_of(image: Pixels) -> float:
    """Seconds since the camera took this picture."""
    now = time.monotonic()
    bits = image[_CELL // 2, _CELL // 2 :: _CELL, 1][:_BITS] > 127
    number = int(bits @ (1 << np.arange(_BITS)))
    return (now - number / FPS) % ((1 << _BITS) / FPS)


@contextmanager
def camera(picture: Pixels, frames_a_connection: int = 2**62) -> Iterator[str]:
    """Gives its URL."""
    jpegs = [_numbered_jpeg(picture, number) for number in range(2**_BITS)]
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = multiprocessing.get_context("spawn").Process(
            target=_serve, args=(listener, jpegs, frames_a_connection)
        )
        process.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        finally:
            process.kill()
            process.join()


def _numbered_jpeg(picture: Pixels, number: int) -> bytes:
    marked = picture.copy()
    for bit in range(_BITS):
        marked[:_CELL, bit * _CELL : (bit + 1) * _CELL] = 255 * (number >> bit & 1)
    return bytes(cv2.imencode(".jpg", marked, [cv2.IMWRITE_JPEG_QUALITY, 70])[1])


def _serve(listener: socket.socket, jpegs: list[bytes], frames: int) -> None:
    while True:
        with listener.accept()[0] as client, suppress(ConnectionError):
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.recv(4096)
            client.sendall(b"HTTP/1.0 200 OK\r\n")
            client.sendall(b"Content-Type: multipart/x-mixed-replace; boundary=frame\r\n\r\n")
            for _ in range(frames):
                # Like a real camera, it skips the frames that it had no room to send.
                number = int(time.monotonic() * FPS) + 1
                time.sleep(max(number / FPS - time.monotonic(), 0))
                jpeg = jpegs[number % len(jpegs)]
                head = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n"
                client.sendall(head % len(jpeg) + jpeg + b"\r\n")

"""A network camera: mjpeg_server.py PORT. It wants the user `me` with the password `s3cret`.

A query may set `fps`, the number of `frames` before it hangs up, and which one is `damaged`.
"""

import base64
import io
import sys
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

from PIL import Image, ImageFilter


def picture(number):
    image = Image.new("RGB", (160, 120), (60, 90, 120))
    image.paste((110, 140, 170), (number % 100, 30, number % 100 + 40, 90))
    jpeg = io.BytesIO()
    image.filter(ImageFilter.GaussianBlur(1)).save(jpeg, "JPEG", quality=95)
    return jpeg.getvalue()


class Camera(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.headers["Authorization"] != "Basic " + base64.b64encode(b"me:s3cret").decode():
            self.send_response(401)
            self.send_header("WWW-Authenticate", 'Basic realm="camera"')
            self.send_header("Content-Length", "0")
            self.end_headers()
            return
        self.send_response(200)
        self.send_header("Content-Type", "multipart/x-mixed-replace; boundary=next")
        self.end_headers()
        asked = {key: int(value) for key, value in parse_qsl(self.path.partition("?")[2])}
        with suppress(ConnectionError):
            for number in range(asked.get("frames", 10**9)):
                jpeg = (
                    b"\xff\xd8" + bytes(500) if number == asked.get("damaged") else picture(number)
                )
                head = b"--next\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n"
                self.wfile.write(head % len(jpeg) + jpeg + b"\r\n")
                time.sleep(1 / asked.get("fps", 30))


server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Camera)
print("ready", file=sys.stderr)
server.serve_forever()

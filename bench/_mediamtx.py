"""MediaMTX on loopback, with FFmpeg as its camera and viewer. The tests use it too."""

import json
import re
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

PROGRAM = shutil.which("mediamtx") or shutil.which(
    Path(__file__).parents[1] / "build/mediamtx/bin/mediamtx"
)
FFMPEG = "ffmpeg", "-nostdin", "-v", "error", "-y"
# Each second begins with a white flash and a beep, a tenth of a second long.
CLAPPER = (
    *(
        "-f",
        "lavfi",
        "-i",
        "color=black:320x180:rate=30,drawbox=c=white:t=fill:enable='lt(mod(n,30),3)'",
    ),
    *("-f", "lavfi", "-i", "aevalsrc='0.5*sin(2000*PI*t)*lt(mod(t,1),0.1)':sample_rate=48000"),
    *("-c:v", "libx264", "-preset", "ultrafast", "-tune", "zerolatency", "-g", "15"),
)
_LISTENERS = "rtsp", "rtmp", "hls", "webrtc", "srt", "api", "metrics", "pprof", "playback"
_PATIENCE = 30


class MediaMtx:
    """Only the listeners that are named are on: "rtsp", "udp" (for RTSP), "rtmp" or "hls".

    With a `certificate`, which is a PEM file that has its key too, there are "rtsps" and "rtmps".
    """

    def __init__(
        self, *listeners: str, password: str | None = None, certificate: Path | None = None
    ) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name) / "log"
        self.ports = {name: _free_port() for name in listeners}
        settings: dict[str, object] = {name: name in listeners for name in _LISTENERS}
        settings |= {f"{name}Address": f"127.0.0.1:{port}" for name, port in self.ports.items()}
        settings |= {"rtspTransports": ["tcp"], "paths": {"all_others": {}}}
        if settings.pop("udpAddress", None):
            even = self.ports["udp"] & ~1
            settings |= {"rtpAddress": f"127.0.0.1:{even}", "rtcpAddress": f"127.0.0.1:{even + 1}"}
            settings["rtspTransports"] = ["udp", "tcp"]
        for protocol in ("rtsp", "rtmp") if certificate else ():
            settings[f"{protocol}Encryption"] = "optional"
            settings |= {f"{protocol}Server{part}": str(certificate) for part in ("Key", "Cert")}
        if password is not None:
            settings["authInternalUsers"] = [
                {"user": "any", "permissions": [{"action": "publish", "path": "cam"}]},
                {
                    "user": "me",
                    "pass": password,
                    "permissions": [{"action": "read"}, {"action": "publish"}],
                },
            ]
        self._log.with_name("mediamtx.yml").write_text(json.dumps(settings))
        self.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._folder.cleanup()

    def url(self, protocol: str, path: str) -> str:
        return f"{protocol.replace('hls', 'http')}://127.0.0.1:{self.ports[protocol]}/{path}"

    def start(self) -> None:
        with self._log.open("w") as log:
            self.process = subprocess.Popen([str(PROGRAM)], cwd=self._folder.name, stdout=log)
        self._says("listener opened", len(set(self.ports) - {"udp"}))

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def awaits(self, path: str, times: int = 1) -> None:
        """Until so many publishers have begun on `path` since the server started."""
        self._says(rf"\[path {path}\] stream is available", times)

    def is_read(self, path: str, times: int) -> None:
        self._says(f"is reading from path '{path}'", times)

    @contextmanager
    def camera(self, *source: str, path: str = "cam") -> Iterator[subprocess.Popen[bytes]]:
        """`source` has FFmpeg's inputs and codecs."""
        paced = [
            word
            for each in source or CLAPPER
            for word in (("-re", each) if each == "-i" else [each])
        ]
        before = self._log.read_text().count(f"[path {path}] stream is available")
        # By default it saves up a third of a second of sound, which the server takes for a lag.
        output = "-max_delay", "0", "-f", "rtsp", "-rtsp_transport", "tcp", self.url("rtsp", path)
        with running(*FFMPEG, *paced, *output) as process:
            self.awaits(path, before + 1)
            yield process

    def _says(self, pattern: str, times: int) -> None:
        deadline = time.monotonic() + _PATIENCE
        while len(re.findall(pattern, log := self._log.read_text())) < times:
            if time.monotonic() > deadline or self.process.poll() is not None:
                raise TimeoutError(f"MediaMTX did not say {pattern!r}:\n{log}")
            time.sleep(0.02)


@contextmanager
def running(*command: str) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)
            process.kill()


def watch(url: str, seconds: float, path: Path) -> Path:
    """Saves what a viewer gets, as it is."""
    transport = ("-rtsp_transport", "tcp") if url.startswith("rtsp") else ()
    command = *FFMPEG, *transport, "-i", url, "-t", str(seconds), "-c", "copy", str(path)
    subprocess.run(command, check=True, timeout=seconds + _PATIENCE, capture_output=True)
    return path


def sound_lags(path: Path) -> list[float]:
    """For each flash of the `CLAPPER`, the seconds until the nearest beep."""
    detectors = "-vf", "blackdetect=d=0.3", "-af", "silencedetect=d=0.3:n=0.1"
    command = "ffmpeg", "-nostdin", "-i", str(path), *detectors, "-f", "null", "-"
    log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    flashes, beeps = (
        [float(each) for each in re.findall(rf"{kind}_end: ?([\d.]+)", log)]
        for kind in ("black", "silence")
    )
    # The detectors also report the end of the file.
    return [min((beep - flash for beep in beeps), key=abs) for flash in flashes[:-1]]


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])

"""`acutance live` between a camera and a server, on loopback: delay, CPU, lip sync and leaks."""

import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import av
import numpy as np
import psutil

from bench._measuring import Row, machine, print_table, verdict
from bench._mediamtx import FFMPEG, MediaMtx, running, sound_lags, watch
from bench._pictures import samples

_BITS, _CELL = 9, 64
_FRAMES = 2**_BITS
_WARM_UP, _MEASURED = 6, 12  # seconds; fewer frames than their numbers can tell apart
# The settings that a push has by default, so that both sides encode alike.
_ENCODING = (
    *("-c:v", "libx264", "-preset", "superfast", "-tune", "zerolatency", "-crf", "18", "-g", "60"),
    *("-maxrate", "7465k", "-bufsize", "3732k", "-c:a", "copy"),
)


def ours(source: str, *targets: str) -> list[str]:
    pushes = [word for target in targets for word in ("--push", target)]
    return [sys.executable, "-m", "acutance", "live", source, "--no-window", *pushes]


def theirs(source: str, target: str, *, tuned: bool) -> list[str]:
    reading = ("-fflags", "nobuffer", "-flags", "low_delay") if tuned else ()
    writing = ("-max_delay", "0", "-flush_packets", "1") if tuned else ()
    tcp = "-rtsp_transport", "tcp"
    return [
        *FFMPEG,
        *reading,
        *tcp,
        "-i",
        source,
        "-vf",
        "unsharp",
        *_ENCODING,
        *writing,
        *tcp,
        "-f",
        "rtsp",
        target,
    ]


def numbered_clip(path: Path) -> Path:
    """Real footage at 1080p30 and 4 Mbit/s, with each frame's number in its corner."""
    [footage] = samples("video/natural_1080p_aac.mp4")
    boxes = [f"drawbox=0:0:{_BITS * _CELL}:{_CELL}:black:fill"] + [
        f"drawbox={bit * _CELL}:0:{_CELL}:{_CELL}:white:fill:enable='mod(floor(n/{2**bit}),2)'"
        for bit in range(_BITS)
    ]
    inputs = "-stream_loop", "-1", "-i", str(footage), "-f", "lavfi", "-i", "sine=sample_rate=48000"
    picture = "-map", "0:v", "-vf", ",".join(["setpts=N/30/TB", *boxes]), "-r", "30"
    codecs = "-preset", "veryfast", "-tune", "zerolatency", "-b:v", "4M", "-g", "60", "-map", "1:a"
    length = "-t", str(2 * _FRAMES // 30)
    with running(*FFMPEG, *inputs, *picture, *codecs, *length, str(path)) as encoder:
        encoder.wait()
    return path


class Viewer(threading.Thread):
    """Only notes when each packet comes. They are decoded afterwards, to leave the cores free."""

    def __init__(self, url: str) -> None:
        super().__init__()
        self._input = av.open(url, options={"rtsp_transport": "tcp"})
        self._packets: list[tuple[float, av.Packet[av.VideoStream]]] = []
        self.is_over = False
        self.start()

    def run(self) -> None:
        for packet in self._input.demux(self._input.streams.video[0]):
            self._packets.append((time.monotonic(), packet))
            if self.is_over:
                break

    def arrivals(self, since: float) -> dict[int, float]:
        """By the frames' numbers."""
        self.join()
        times, found = {packet.pts: at for at, packet in self._packets}, {}
        for _, packet in self._packets:
            for frame in packet.decode():
                bits = frame.to_ndarray()[_CELL // 2, _CELL // 2 :: _CELL][:_BITS] > 127
                if times.get(frame.pts, 0) > since:
                    found[int(bits @ (1 << np.arange(_BITS)))] = times[frame.pts]
        self._input.close()
        return found


def family(pid: int) -> list[psutil.Process]:
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]


def cpu_seconds(pid: int) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in family(pid))


def measured(server: MediaMtx, command: Sequence[str]) -> tuple[float, float, float, int]:
    """The median and the 99th percentile of the delay in ms, the cores used, and the frames."""
    with running(*command) as relay:
        server.awaits("out")
        viewers = [Viewer(server.url("rtsp", path)) for path in ("cam", "out")]
        time.sleep(_WARM_UP)
        started, used = time.monotonic(), cpu_seconds(relay.pid)
        time.sleep(_MEASURED)
        cores = (cpu_seconds(relay.pid) - used) / (time.monotonic() - started)
        for viewer in viewers:
            viewer.is_over = True
        for viewer in viewers:
            viewer.join()
    before, after = viewers[0].arrivals(started - 3), viewers[1].arrivals(started)
    delays = [1000 * (at - before[number]) for number, at in after.items() if number in before]
    median, p99 = np.percentile(delays, [50, 99])
    return median, p99, cores, len(after)


def delay_and_cpu(folder: Path) -> Iterator[Row]:
    clip = numbered_clip(folder / "camera.mkv")
    for name in ("acutance live -f rational", "acutance live", "ffmpeg", "ffmpeg, tuned for delay"):
        with MediaMtx("rtsp") as server, server.camera("-i", str(clip), "-c", "copy"):
            urls = server.url("rtsp", "cam"), server.url("rtsp", "out")
            command = theirs(*urls, tuned="tuned" in name)
            if name.startswith("acutance"):
                command = ours(*urls) + name.split()[2:]
            median, p99, cores, frames = measured(server, command)
        yield (
            f"`{name}`",
            f"{median:.0f}",
            f"{p99:.0f}",
            f"{cores:.2f}",
            f"{frames / _MEASURED:.1f}",
        )


def lip_sync(folder: Path) -> Iterator[Row]:
    with MediaMtx("rtsp", "rtmp") as server, server.camera():
        targets = server.url("rtsp", "a"), server.url("rtmp", "b")
        with running(*ours(source := server.url("rtsp", "cam"), *targets), "-f", "rational"):
            server.awaits("b")
            started = time.monotonic()
            for minutes in (0, 5, 10):
                time.sleep(max(started + 60 * minutes - time.monotonic(), 0))
                lags = [
                    1000 * max(sound_lags(watch(url, 4, folder / "seen.mkv")), key=abs)
                    for url in (source, *targets)
                ]
                yield minutes, *(f"{lag:.0f}" for lag in lags), verdict(max(map(abs, lags)) <= 40)


def leaks(folder: Path) -> Iterator[Row]:
    """Every tenth time the server is restarted, which also costs both pushes their connections."""
    with MediaMtx("rtsp", "rtmp") as server, ExitStack() as stack:
        urls = server.url("rtsp", "cam"), server.url("rtsp", "a"), server.url("rtmp", "b")
        command, relay = [*ours(*urls), "-f", "rational", "--record", str(folder / "a.mp4")], None
        for count in range(101):
            with server.camera() as camera:
                relay = relay or stack.enter_context(running(*command))
                server.is_read("cam", count % 10 + 1)
                server.awaits("a")
                server.awaits("b")
                time.sleep(1)
                if count % 20 == 0:
                    processes = family(relay.pid)
                    megabytes = sum(each.memory_info().rss for each in processes) / 1e6
                    threads = sum(each.num_threads() for each in processes)
                    yield count, f"{megabytes:.0f}", threads, sum(p.num_fds() for p in processes)
                camera.kill()
            if count % 10 == 9:
                server.kill()
                server.start()


def main(parts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        if "delay" in parts:
            print_table(
                f"A 1080p30 camera with sound, from RTSP to RTSP ({machine()})",
                ("Relay", "Delay added, ms", "99 %", "Cores", "Frames a second"),
                delay_and_cpu(Path(name)),
            )
        if "sync" in parts:
            print_table(
                "Milliseconds that the sound comes after the picture, at worst",
                ("Minutes", "The camera itself", "Pushed by RTSP", "By RTMP", "Within 40"),
                lip_sync(Path(name)),
            )
        if "leaks" in parts:
            print_table(
                "A relay with a recording and two pushes, whose camera keeps dropping out",
                ("Reconnections", "MB", "Threads", "Descriptors"),
                leaks(Path(name)),
            )


if __name__ == "__main__":
    main(sys.argv[1:] or ["delay", "sync", "leaks"])

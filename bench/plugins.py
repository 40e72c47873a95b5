"""What the GStreamer element adds to the core's time. Run `make plugins` first."""

import ctypes
import os
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cv2
import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench._measuring import Row, machine, print_table, verdict
from bench._pictures import photos

WIDTH, HEIGHT = 1920, 1080
FILTERS = "laplacian", "rational", "auto:effort=low,temporal=1", "auto:temporal=1"
ROUNDS = 300
_PLAYING, _NULL, _TIME = 4, 1, 3  # GStreamer's constants


def gst(function: str, *arguments: Any) -> ctypes.c_void_p:
    """GStreamer's own Python bindings would copy each buffer."""
    return ctypes.c_void_p(_function(function)(*arguments))


_library = ctypes.CDLL("libgstreamer-1.0.so.0")


def _function(name: str) -> Any:
    function = getattr(_library, f"gst_{name}")
    function.restype = ctypes.c_void_p
    return function


class Element:
    def __init__(self, filter: str, format: str, threads: int) -> None:
        text = f"acutance name=it filter={filter} threads={threads} ! fakesink async=0"
        self._pipeline = gst("parse_launch", f"{text} enable-last-sample=0".encode(), None)
        element = gst("bin_get_by_name", self._pipeline, b"it")
        self._pad = gst("element_get_static_pad", element, b"sink")
        gst("element_set_state", self._pipeline, _PLAYING)
        caps = f"video/x-raw,format={format},width={WIDTH},height={HEIGHT},framerate=30/1"
        segment = gst("segment_new")
        gst("segment_init", segment, _TIME)
        for event in (
            gst("event_new_stream_start", b"bench"),
            gst("event_new_caps", gst("caps_from_string", caps.encode())),
            gst("event_new_segment", segment),
        ):
            gst("pad_send_event", self._pad, event)

    def call_on(self, frame: Pixels) -> Callable[[], object]:
        size, chain = ctypes.c_size_t(frame.nbytes), _function("pad_chain")
        start = ctypes.c_size_t(0)
        buffer = gst("buffer_new_wrapped_full", 0, frame.ctypes, size, start, size, None, None)
        return lambda: chain(self._pad, buffer)

    def close(self) -> None:
        gst("element_set_state", self._pipeline, _NULL)


def seconds_of(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def compared(filter: str, format: str, threads: int, picture: Pixels) -> Row:
    """Both work in place on the same memory, in turns. The element's time includes the sink's."""
    options: dict[str, Any] = {"layout": "i420", "range": "limited"} if format == "I420" else {}
    sharpener = ac.Sharpener(filter, threads=threads, **options)
    element, frame = Element(filter, format, threads), picture.copy()
    times = []
    for _ in range(ROUNDS):
        np.copyto(frame, picture)
        core = seconds_of(lambda: sharpener(frame, frame))
        expected = frame[::16].copy()
        np.copyto(frame, picture)
        times.append((core, seconds_of(element.call_on(frame))))
        assert np.array_equal(frame[::16], expected)
    element.close()
    core, whole = (1000 * statistics.median(each) for each in zip(*times, strict=True))
    added = f"{whole / core - 1:+.1%}, {verdict(whole < 1.05 * core)}"
    return f"`{filter}`", format, threads, f"{core:.2f}", f"{whole:.2f}", added


def rows() -> Iterator[Row]:
    photo = cv2.resize(next(iter(photos().values())), (WIDTH, HEIGHT))
    pictures = {"I420": cv2.COLOR_BGR2YUV_I420, "BGRx": cv2.COLOR_BGR2BGRA}
    for filter in FILTERS:
        for format, conversion in pictures.items():
            for threads in 1, 2:
                yield compared(filter, format, threads, cv2.cvtColor(photo, conversion))


def main() -> None:
    os.environ["GST_PLUGIN_PATH"] = str(Path(__file__).parents[1] / "build/plugins/gstreamer")
    gst("init", None, None)
    print(f"\n{machine()}")
    header = "Filter", "Format", "Threads", "`Sharpener`", "Element", "Added; the aim is under 5%"
    print_table("Milliseconds for a 1080p frame", header, rows())


if __name__ == "__main__":
    main()

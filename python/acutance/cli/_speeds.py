"""The table of `acutance info --speed`, which the manual shows for other machines."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from acutance._errors import MissingPackageError
from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.filters import Sharpener, catalogue
from acutance.live import draw_street

# Given a frame and the most threads, it gives a call that sharpens that frame.
SetUp = Callable[[Pixels, int | None], Callable[[], object]]

# These come first, with the settings that change their speed most. The other filters follow.
_CORE = (
    "laplacian",
    "rational",
    "rational:light=linear",
    "gaussian",
    "gaussian:sigma=5",
    "matched:blur=1,noise=2",
    "auto:effort=low",
    "auto",
)
_SECONDS = 0.25  # for each figure
_FEWEST_FRAMES = 3
_MOST_FRAMES = 200


def print_speeds(width: int, height: int) -> None:
    colour = draw_street(width, height)
    luma = np.ascontiguousarray(colour[..., 1])
    columns = (luma, 1), (luma, None), (colour, None)
    print(f"\nFrames a second at {width}x{height}, for the filter alone:\n")
    print(f"{'':24}{'luma, 1 thread':>16}{'luma':>8}{'BGR':>8}")
    for name, set_up in _rows():
        try:
            one, many, bgr = (_frames_a_second(set_up(*column)) for column in columns)
        except MissingPackageError:
            print(f"{name:24}{'needs a library':>16}")
        else:
            print(f"{name:24}{one:>16}{many:>8}{bgr:>8}", flush=True)


def _rows() -> Iterator[tuple[str, SetUp]]:
    yield "OpenCV's filter2D", _filter2d
    for text in _CORE:
        yield text, partial(_sharpener, text)
    shown = {text.partition(":")[0] for text in _CORE}
    for entry in catalogue():
        if entry.name not in shown:
            yield entry.name, partial(_sharpener, entry.name)


def _sharpener(text: str, frame: Pixels, threads: int | None) -> Callable[[], object]:
    return partial(Sharpener(text, threads=threads), frame, np.empty_like(frame))


def _filter2d(frame: Pixels, threads: int | None) -> Callable[[], object]:
    with needs("opencv-python", "the comparison"):
        import cv2

    cv2.setNumThreads(threads or -1)
    kernel = np.array([[0, -0.5, 0], [-0.5, 3, -0.5], [0, -0.5, 0]], np.float32)
    return partial(cv2.filter2D, frame, -1, kernel, np.empty_like(frame))


def _frames_a_second(sharpen: Callable[[], object]) -> str:
    sharpen()  # which plans
    times: list[float] = []
    while len(times) < _FEWEST_FRAMES or (sum(times) < _SECONDS and len(times) < _MOST_FRAMES):
        started = time.perf_counter()
        sharpen()
        times.append(time.perf_counter() - started)
    rate = 1 / statistics.median(times)
    return f"{rate:.{int(rate < 10)}f}"

"""Other sharpeners, each set up at its best: on one thread, with its output allocated."""

from collections.abc import Callable
from fractions import Fraction

import av
import cv2
import numpy as np

from acutance._pixels import Pixels

Case = Callable[[], object]

LAPLACIAN = np.array([[0, -0.5, 0], [-0.5, 3, -0.5], [0, -0.5, 0]], np.float32)


def filter2d(image: Pixels) -> Case:
    cv2.setNumThreads(1)
    out = np.empty_like(image)
    return lambda: cv2.filter2D(image, -1, LAPLACIAN, out, borderType=cv2.BORDER_REPLICATE)


def gaussian_blur(image: Pixels, sigma: float) -> Case:
    cv2.setNumThreads(1)
    blurred, out = np.empty_like(image), np.empty_like(image)

    def case() -> None:
        cv2.GaussianBlur(image, (0, 0), sigma, blurred, borderType=cv2.BORDER_REPLICATE)
        cv2.addWeighted(image, 2, blurred, -1, 0, out)

    return case


def ffmpeg(grey: Pixels, name: str, arguments: str) -> Case:
    """One of libavfilter's filters, with no decoding, conversion or pipe around it."""
    frame = av.VideoFrame.from_ndarray(grey, "gray")
    graph = av.filter.Graph()
    graph.threads = 1
    source = graph.add_buffer(
        width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1)
    )
    graph.link_nodes(source, graph.add(name, arguments), graph.add("buffersink")).configure()

    def case() -> None:
        graph.push(frame)
        graph.pull()

    return case

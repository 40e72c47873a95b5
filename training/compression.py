"""Real encoders, as the last thing that happens to a camera's picture."""

from fractions import Fraction
from typing import Any

import av
import cv2
import numpy as np
from numpy.typing import NDArray

Codes = NDArray[Any]  # bytes, or floats on the same scale


def jpeg(luma: Codes, quality: int) -> Codes:
    _, data = cv2.imencode(".jpg", luma, [cv2.IMWRITE_JPEG_QUALITY, quality])
    return np.asarray(cv2.imdecode(data, cv2.IMREAD_GRAYSCALE), np.uint8)


def video(frames: list[Codes], codec: str, quantiser: int, *, is_crf: bool) -> list[Codes]:
    """The luma of frames with even sides. The first is a key frame, and the rest are predicted.

    Frames of floats are encoded with 10 bits. With `is_crf`, x264 has its defaults, as for a file.
    """
    height, width = frames[0].shape
    is_deep = frames[0].dtype != np.uint8
    layout = "yuv420p10le" if is_deep else "yuvj420p" if codec == "mjpeg" else "yuv420p"
    steps, sample = (4, np.uint16) if is_deep else (1, np.uint8)
    encoder = av.CodecContext.create(codec, "w")
    decoder = av.CodecContext.create("h264" if codec == "libx264" else codec, "r")
    assert isinstance(encoder, av.VideoCodecContext)
    assert isinstance(decoder, av.VideoCodecContext)
    encoder.width, encoder.height, encoder.pix_fmt = width, height, layout
    encoder.time_base, encoder.thread_count, decoder.thread_count = Fraction(1, 30), 1, 1
    if is_crf:
        encoder.options = {"crf": str(quantiser)}
    elif codec == "libx264":
        encoder.options = {"qp": str(quantiser), "preset": "veryfast", "tune": "zerolatency"}
    else:
        encoder.qmin = encoder.qmax = quantiser

    packets = []
    for index, luma in enumerate(frames):
        planes = np.vstack([luma, np.full((height // 2, width), 128, np.float32)])
        frame = av.VideoFrame.from_ndarray(np.rint(steps * planes).astype(sample), layout)
        frame.pts = index
        packets += encoder.encode(frame)
    packets += encoder.encode(None)
    decoded = (frame for packet in [*packets, None] for frame in decoder.decode(packet))
    lumas = [np.array(frame.to_ndarray()[:height]) for frame in decoded]
    return [luma.astype(np.float32) / steps for luma in lumas] if is_deep else lumas

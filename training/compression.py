"""Real encoders, as the last thing that happens to a camera's picture."""

from fractions import Fraction

import av
import cv2
import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]


def jpeg(luma: Bytes, quality: int) -> Bytes:
    _, data = cv2.imencode(".jpg", luma, [cv2.IMWRITE_JPEG_QUALITY, quality])
    return np.asarray(cv2.imdecode(data, cv2.IMREAD_GRAYSCALE), np.uint8)


def video(frames: list[Bytes], codec: str, quantiser: int) -> list[Bytes]:
    """The luma of frames with even sides. The first is a key frame, and the rest are predicted."""
    height, width = frames[0].shape
    encoder = av.CodecContext.create(codec, "w")
    decoder = av.CodecContext.create("h264" if codec == "libx264" else codec, "r")
    assert isinstance(encoder, av.VideoCodecContext)
    assert isinstance(decoder, av.VideoCodecContext)
    encoder.width, encoder.height, encoder.pix_fmt = width, height, "yuv420p"
    encoder.time_base, encoder.thread_count, decoder.thread_count = Fraction(1, 30), 1, 1
    if codec == "libx264":
        encoder.options = {"qp": str(quantiser), "preset": "veryfast", "tune": "zerolatency"}
    else:
        encoder.qmin = encoder.qmax = quantiser

    packets = []
    for index, luma in enumerate(frames):
        planes = np.vstack([luma, np.full((height // 2, width), 128, np.uint8)])
        frame = av.VideoFrame.from_ndarray(planes, "yuv420p")
        frame.pts = index
        packets += encoder.encode(frame)
    packets += encoder.encode(None)
    decoded = (frame for packet in [*packets, None] for frame in decoder.decode(packet))
    return [np.array(frame.to_ndarray()[:height], np.uint8) for frame in decoded]

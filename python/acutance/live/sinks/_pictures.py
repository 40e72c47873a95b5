"""Frames as an encoder takes them, with no detour through BGR."""

from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
from av.video.reformatter import ColorRange

from acutance.live._frame import Frame
from acutance.live.sources._capture import Capture, Deep, as_bgr
from acutance.live.sources._decoded import Decoded, through
from acutance.live.streaming._fitting import OutputFrame
from acutance.media.video.parameters import BOTTOM_FIRST, TOP_FIRST, StreamParameters

_FORMATS = {"yuyv": "yuyv422", "uyvy": "yuyv422", "nv12": "nv12", "i420": "yuv420p"}


def picture_of(frame: Frame, rate: Fraction, *, compare: bool, deep_grey: bool) -> OutputFrame:
    """With `compare`, the original is on the left. Without `deep_grey`, that is as it is shown."""
    capture = frame._capture.beside(frame._result) if compare else frame._result
    if isinstance(capture, Decoded):
        return OutputFrame(capture.frame, replace(capture.params, rate=rate))
    signal, picture = capture.signal, _video_frame(capture, deep_grey)
    aspect = None if signal.aspect == 1 else signal.aspect
    params = StreamParameters(rate, 1 / rate, aspect=aspect, is_lossless=signal.is_lossless)
    if signal.first_field:
        is_top = signal.first_field == "top"
        picture = through(picture, "setfield=tff" if is_top else "setfield=bff")
        params = replace(
            params, interlaced=True, field_order=(TOP_FIRST if is_top else BOTTOM_FIRST)[0]
        )
    return OutputFrame(picture, params)


def is_deep_grey(capture: Capture) -> bool:
    if isinstance(capture, Decoded):
        return False
    return capture.pixels.dtype == np.uint16 and capture.pixels.ndim == 2


def _video_frame(capture: Capture, deep_grey: bool) -> av.VideoFrame:
    pixels, colours = capture.pixels, capture.signal.colours
    if capture.layout is not None:
        pixels = pixels[..., ::-1] if capture.layout == "uyvy" else pixels
        frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), _FORMATS[capture.layout])
        frame.colorspace = colours.matrix
        frame.color_range = ColorRange.JPEG if colours.full_range else ColorRange.MPEG
    elif deep_grey and is_deep_grey(capture):
        frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), "gray16le")
        frame.color_range = ColorRange.JPEG
    elif pixels.dtype == np.uint16 and pixels.shape[2:] == (3,):
        pixels = capture.stretched() if isinstance(capture, Deep) else pixels
        frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), "bgr48le")
    else:
        stored = capture.image if isinstance(capture, Deep) else pixels
        frame = av.VideoFrame.from_numpy_buffer(as_bgr(stored), "bgr24")
    frame.color_primaries, frame.color_trc = colours.primaries, colours.transfer
    frame.time_base = Fraction(1, 1000)
    return frame

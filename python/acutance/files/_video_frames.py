"""Sharpens decoded video frames in their own planes."""

import numpy as np
from av import VideoFrame
from av.video.format import VideoFormat
from av.video.plane import VideoPlane
from av.video.reformatter import ColorRange, Colorspace, VideoReformatter
from numpy.typing import DTypeLike

from acutance._pixels import Pixels
from acutance.files._encoders import depth_of
from acutance.filters._base import Filter
from acutance.filters._sharpener import Sharpener

_BT709 = 1  # FFmpeg's number for that matrix


class Converter:
    """Brings frames into an encoder's pixel format and size."""

    def __init__(self, pixel_format: str, width: int, height: int) -> None:
        self._target = VideoFormat(pixel_format, width, height)
        self._reformatter = VideoReformatter()

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        target = self._target
        if target.is_rgb or not (frame.format.is_rgb or frame.format.has_palette):
            return self._reformatter.reformat(frame, target.width, target.height, target.name)
        # Players assume BT.709 for HD whatever the tag says, and FFmpeg's default is BT.601.
        frame = self._reformatter.reformat(
            frame,
            target.width,
            target.height,
            target.name,
            dst_colorspace=Colorspace.ITU709,
            dst_color_range=ColorRange.MPEG,
        )
        frame.colorspace, frame.color_range = _BT709, ColorRange.MPEG
        return frame


class FrameSharpener:
    def __init__(self, filter: Filter, pixel_format: str) -> None:
        self._format = VideoFormat(pixel_format)
        self._sample = np.dtype(np.uint8 if depth_of(self._format) == 8 else "<u2")
        self._sharpener = Sharpener(filter, bits=depth_of(self._format))

    def __call__(self, frame: VideoFrame) -> None:
        # A decoder may still predict later frames from this one; if so, this copies it.
        frame.make_writable()
        if not self._format.is_rgb:
            self._sharpen(frame, pixels_of(frame.planes[0], self._sample))
        elif self._format.is_planar:
            green, blue, red = (pixels_of(plane, self._sample) for plane in frame.planes[:3])
            colour = np.dstack([red, green, blue])
            self._sharpen(frame, colour)
            red[:], green[:], blue[:] = np.moveaxis(colour, 2, 0)
        else:
            channels = self._format.padded_bits_per_pixel // 8
            self._sharpen(frame, pixels_of(frame.planes[0], np.uint8, channels))

    def _sharpen(self, frame: VideoFrame, pixels: Pixels) -> None:
        # Two fields are two moments in time.
        interlaced = frame.interlaced_frame and frame.height > 1
        for field in (pixels[::2], pixels[1::2]) if interlaced else (pixels,):
            self._sharpener(field, out=field)


def pixels_of(plane: VideoPlane, sample: DTypeLike = np.uint8, channels: int = 1) -> Pixels:
    """A view of the plane without its rows' padding."""
    rows: Pixels = np.frombuffer(memoryview(plane), sample).reshape(plane.height, -1)
    pixels = (rows if plane.line_size > 0 else rows[::-1])[:, : plane.width * channels]
    return pixels if channels == 1 else pixels.reshape(plane.height, plane.width, channels)

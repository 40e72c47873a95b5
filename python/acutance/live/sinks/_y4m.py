"""Writes YUV4MPEG2 to standard output, for another program to encode or send."""

import os

from av.video.reformatter import ColorRange, Colorspace, VideoReformatter

from acutance._errors import ArgumentError, FileError
from acutance.files._video_frames import pixels_of
from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink
from acutance.live.sinks._picture import recorded_picture

_STANDARD_OUTPUT = 1


class Y4mPipe(Sink):
    """The format has a rate but no timestamps, so each frame is written once, as it comes."""

    name = "standard output"
    wants_every_frame = True

    def __init__(self, *, compare: bool) -> None:
        if os.isatty(_STANDARD_OUTPUT):
            raise ArgumentError("--record - writes video to standard output: pipe it to a program")
        self._compare = compare
        self._reformatter = VideoReformatter()
        self._size: tuple[int, int] | None = None

    def write(self, frame: Frame) -> None:
        picture = recorded_picture(frame, compare=self._compare)
        header = b""
        if self._size is None:
            self._size = picture.width, picture.height
            header = self._header(*self._size)
        # The format cannot name its matrix, and readers take it for BT.601.
        picture = self._reformatter.reformat(
            picture,
            *self._size,
            "yuv420p",
            dst_colorspace=Colorspace.ITU601,
            dst_color_range=ColorRange.MPEG,
        )
        planes = (pixels_of(plane).tobytes() for plane in picture.planes)
        self._send(memoryview(b"".join([header, b"FRAME\n", *planes])))

    def _header(self, width: int, height: int) -> bytes:
        rate = self.controls.nominal_rate
        fields = f"W{width} H{height} F{rate.numerator}:{rate.denominator} Ip A1:1 C420jpeg"
        return f"YUV4MPEG2 {fields} XCOLORRANGE=LIMITED\n".encode()

    def _send(self, data: memoryview) -> None:
        # Not through sys.stdout, whose lock a stuck write would hold while Python exits.
        try:
            while data:
                data = data[os.write(_STANDARD_OUTPUT, data) :]
        except BrokenPipeError:  # the reader has had enough
            self.controls.stop()
        except OSError as error:
            raise FileError(f"cannot write to standard output: {error.strerror}") from error

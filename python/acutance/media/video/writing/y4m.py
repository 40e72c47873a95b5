"""Writes YUV4MPEG2."""

import io
from pathlib import Path

import av
import numpy as np

from acutance._system import is_closed_pipe
from acutance.media.paths import failure
from acutance.media.video import y4m as y4m
from acutance.media.video.frames import planes_of
from acutance.media.video.parameters import BOTTOM_FIRST, StreamParameters


class Y4mOutput:
    """The format has a rate but no timestamps, so each frame is written once, as it comes."""

    def __init__(self, name: Path | str, file: io.FileIO, params: StreamParameters) -> None:
        self._name = name
        self._file = file
        self._params = params
        self._has_begun = False

    def write(self, frame: av.VideoFrame) -> None:
        """Raises BrokenPipeError when the reader has had enough."""
        if not self._has_begun:
            self._send(self._header(frame))
            self._has_begun = True
        tags = [frame.opaque] if isinstance(frame.opaque, y4m.FrameTags) else []
        self._send(b" ".join([b"FRAME", *tags]) + b"\n")
        for plane in planes_of(frame):
            self._send(np.ascontiguousarray(plane).data.cast("B"))

    def _header(self, first: av.VideoFrame) -> bytes:
        params = self._params
        layouts = [key for key, name in y4m.PIXEL_FORMATS.items() if name == first.format.name]
        sited = [
            key for key in layouts if y4m.CHROMA_LOCATIONS.get(key, "") == params.chroma_location
        ]
        order = "p" if not params.interlaced else "b" if params.field_order in BOTTOM_FIRST else "t"
        aspect = params.aspect.as_integer_ratio() if params.aspect else (0, 0)
        fields = [
            f"W{first.width} H{first.height}",
            "F{}:{}".format(*params.rate.as_integer_ratio()),
            "I{} A{}:{}".format("m" if params.is_mixed else order, *aspect),
            f"C{(sited or layouts)[0]}",
            *(f"XCOLORRANGE={name}" for name, n in y4m.RANGES.items() if n == first.color_range),
            *params.extensions,
        ]
        return y4m.SIGNATURE + " ".join(fields).encode("latin-1") + b"\n"

    def _send(self, data: bytes | memoryview) -> None:
        rest = memoryview(data)
        try:
            while rest:
                rest = rest[self._file.write(rest) or 0 :]
        except OSError as error:
            if isinstance(self._name, str) and is_closed_pipe(error):
                raise BrokenPipeError from error
            raise failure("write", self._name, error) from error

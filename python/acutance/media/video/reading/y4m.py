"""Reads YUV4MPEG2. FFmpeg's own reader takes a cut frame for the end, and cannot be interrupted."""

import io
import re
from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path

import av
from av.video.codeccontext import VideoCodecContext
from av.video.format import VideoFormat

from acutance.media.encoding import USUAL_RATE
from acutance.media.limits import check_size
from acutance.media.paths import failure, reading
from acutance.media.video import y4m as y4m
from acutance.media.video.parameters import StreamParameters, field_order_of
from acutance.media.video.reading.base import Item, VideoInput, cut_short

_LONGEST_LINE = 4096
_UNDERSTOOD = ("XYSCSS=", "XCOLORRANGE=", "XLENGTH=")
# In a mixed stream: how a frame is shown, whether its fields are two moments, and its chroma's.
_FRAME_MARK = re.compile(rb" I([tTbB123])([pi])[pi?]")
_FIELDS_SHOWN = {b"T": 3, b"B": 3, b"2": 4, b"3": 6}


class Y4mInput(VideoInput):
    def __init__(self, name: Path | str, file: io.FileIO, fps: Fraction | None = None) -> None:
        self.name = name
        self._file = file
        header = self._line()
        if not header.startswith(y4m.SIGNATURE):
            reason = "it is not YUV4MPEG2 (FFmpeg writes that with -f yuv4mpegpipe)"
            raise failure("read", name, reason if header else "it is empty")
        words = header.decode("latin-1").split()[1:]
        fields = {word[0]: word[1:] for word in words}
        extensions = dict(word[1:].partition("=")[::2] for word in words if word[0] == "X")

        # Before there was a C, mjpegtools stated the layout in an extension.
        layout = fields.get("C") or extensions.get("YSCSS", "420jpeg").lower()
        self._picture = self._picture_in(fields, layout)
        stated = fps or y4m.ratio(fields.get("F"))
        rate, self.states_rate = stated or USUAL_RATE, stated is not None
        order = y4m.FIELD_ORDERS.get(fields.get("I", ""), 0)
        is_mixed = fields.get("I") == "m"
        self._params = StreamParameters(
            rate=rate,
            time_base=1 / rate / (2 if is_mixed else 1),
            aspect=y4m.ratio(fields.get("A")),
            field_order=order,
            chroma_location=y4m.CHROMA_LOCATIONS.get(layout),
            interlaced=order > 1,
            full_range=extensions.get("COLORRANGE") == "FULL",
            is_lossless=isinstance(name, Path),  # a pipe may carry anything, decoded
            is_mixed=is_mixed,
            extensions=tuple(w for w in words if w[0] == "X" and not w.startswith(_UNDERSTOOD)),
        )
        self.rate, self.codec, self.aspect = rate, self._picture.name, self._params.aspect
        self._range = y4m.RANGES.get(extensions.get("COLORRANGE", ""), 0)
        if isinstance(name, Path):
            with_marker = y4m.frame_bytes(self._picture) + len(b"FRAME\n")
            self.stated_frames = name.stat().st_size // with_marker or None

    def params(self, first: av.VideoFrame) -> StreamParameters:
        if not self._params.is_mixed:
            return self._params
        order = field_order_of(first, y4m.FIELD_ORDERS["p"])
        return replace(self._params, field_order=order, interlaced=first.interlaced_frame)

    def read(self, warnings: list[str]) -> Generator[Item]:
        # This decoder copies nothing, and is the only way to a frame with field flags.
        decoder = av.CodecContext.create("rawvideo", "r")
        assert isinstance(decoder, VideoCodecContext)
        picture = self._picture
        decoder.width, decoder.height, decoder.pix_fmt = picture.width, picture.height, picture.name
        decoder.field_order, decoder.color_range = self._params.field_order, self._range
        time = 0
        for index in count():
            marker = self._line()
            if not marker:
                return
            if not b"FRAME".startswith(marker[:5]):
                raise cut_short(self.name, f"it is damaged at frame {index}")
            packet = av.Packet(y4m.frame_bytes(picture))
            if not self._fill(memoryview(packet)):
                raise cut_short(self.name, f"it was cut short in frame {index}")
            ticks = 1
            if self._params.is_mixed:
                decoder.field_order, ticks = _order_and_fields_in(marker)
            [frame] = decoder.decode(packet)
            del packet  # which leaves the frame as the buffer's only owner, and so writable
            frame.pts, frame.duration, frame.time_base = time, ticks, self._params.time_base
            if tags := marker[len(b"FRAME") :].strip():
                frame.opaque = y4m.FrameTags(tags)
            time += ticks
            yield frame

    def _picture_in(self, fields: dict[str, str], layout: str) -> VideoFormat:
        sides = [fields.get(key, "") for key in "WH"]
        if not all(side.isdecimal() and int(side) > 0 for side in sides):
            raise failure("read", self.name, "its header has no usable size")
        width, height = map(int, sides)
        check_size(self.name, width, height)
        if (width + 128) * (height + 128) >= 1 << 28:  # the rule of av_image_check_size
            raise failure("read", self.name, f"{width}x{height} is too large a frame for FFmpeg")
        if layout not in y4m.PIXEL_FORMATS:
            raise failure("read", self.name, f"its colour layout {layout[:20]!r} is unknown")
        return VideoFormat(y4m.PIXEL_FORMATS[layout], width, height)

    def _line(self) -> bytes:
        with reading(self.name):
            return self._file.readline(_LONGEST_LINE)

    def _fill(self, buffer: memoryview) -> bool:
        with reading(self.name):
            while buffer and (got := self._file.readinto(buffer)):
                buffer = buffer[got:]
        return not buffer


def _order_and_fields_in(marker: bytes) -> tuple[int, int]:
    """A frame's field order, and for how many fields' time it is shown."""
    shown, sampled = mark.groups() if (mark := _FRAME_MARK.search(marker)) else (b"1", b"p")
    order = "p" if sampled == b"p" else "b" if shown in b"bB" else "t"
    return y4m.FIELD_ORDERS[order], _FIELDS_SHOWN.get(shown, 2)

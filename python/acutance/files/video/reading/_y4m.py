"""Reads YUV4MPEG2. FFmpeg's own reader takes a cut frame for the end, and cannot be interrupted."""

import io
from collections.abc import Generator
from fractions import Fraction
from itertools import count
from pathlib import Path

import av
from av.video.codeccontext import VideoCodecContext
from av.video.format import VideoFormat

from acutance.files._job import check_size
from acutance.files._paths import failure
from acutance.files.video import _y4m as y4m
from acutance.files.video._look import Look
from acutance.files.video.reading._base import USUAL_RATE, Item, VideoInput

_LONGEST_LINE = 4096


class Y4mInput(VideoInput):
    def __init__(self, name: Path | str, file: io.FileIO) -> None:
        self.name = name
        self._file = file
        header = self._line()
        if not header.startswith(y4m.SIGNATURE):
            reason = "it is not YUV4MPEG2 (FFmpeg writes that with -f yuv4mpegpipe)"
            raise failure("read", name, reason if header else "it is empty")
        words = header.decode("latin-1").split()[1:]
        fields = {word[0]: word[1:] for word in words}
        extensions = dict(word[1:].partition("=")[::2] for word in words if word[0] == "X")

        self._picture = self._picture_in(fields)
        rate = y4m.ratio(fields.get("F")) or USUAL_RATE
        order = y4m.FIELD_ORDERS.get(fields.get("I", ""), 0)
        self._look = Look(
            rate=rate,
            time_base=1 / rate,
            aspect=y4m.ratio(fields.get("A")),
            field_order=order,
            chroma_location=y4m.CHROMA_LOCATIONS.get(fields.get("C", "420jpeg")),
            interlaced=order > 1,
            full_range=extensions.get("COLORRANGE") == "FULL",
        )
        self.rate, self.codec, self.aspect = rate, self._picture.name, self._look.aspect
        self._range = y4m.RANGES.get(extensions.get("COLORRANGE", ""), 0)
        if isinstance(name, Path):
            with_marker = y4m.frame_bytes(self._picture) + len(b"FRAME\n")
            self.stated_frames = name.stat().st_size // with_marker or None

    def look(self, first: av.VideoFrame) -> Look:
        return self._look

    def read(self, notes: list[str]) -> Generator[Item]:
        # This decoder copies nothing, and is the only way to a frame with field flags.
        decoder = av.CodecContext.create("rawvideo", "r")
        assert isinstance(decoder, VideoCodecContext)
        picture = self._picture
        decoder.width, decoder.height, decoder.pix_fmt = picture.width, picture.height, picture.name
        decoder.field_order, decoder.color_range = self._look.field_order, self._range
        for index in count():
            marker = self._line()
            if not marker:
                return
            if not b"FRAME".startswith(marker[:5]):
                raise failure("read", self.name, f"it is damaged at frame {index}")
            packet = av.Packet(y4m.frame_bytes(picture))
            if not self._fill(memoryview(packet)):
                raise failure("read", self.name, f"it was cut short in frame {index}")
            [frame] = decoder.decode(packet)
            del packet  # which leaves the frame as the buffer's only owner, and so writable
            frame.pts, frame.duration, frame.time_base = index, 1, Fraction(self._look.time_base)
            yield frame

    def _picture_in(self, fields: dict[str, str]) -> VideoFormat:
        sides = [fields.get(key, "") for key in "WH"]
        if not all(side.isdecimal() and int(side) > 0 for side in sides):
            raise failure("read", self.name, "its header has no usable size")
        width, height = map(int, sides)
        check_size(self.name, width, height)
        if (width + 128) * (height + 128) >= 1 << 28:  # the rule of av_image_check_size
            raise failure("read", self.name, f"{width}x{height} is too large a frame for FFmpeg")
        layout = fields.get("C", "420")
        if layout not in y4m.PIXEL_FORMATS:
            raise failure("read", self.name, f"its colour layout {layout[:20]!r} is unknown")
        return VideoFormat(y4m.PIXEL_FORMATS[layout], width, height)

    def _line(self) -> bytes:
        try:
            return self._file.readline(_LONGEST_LINE)
        except OSError as error:
            raise failure("read", self.name, error) from error

    def _fill(self, buffer: memoryview) -> bool:
        try:
            while buffer and (got := self._file.readinto(buffer)):
                buffer = buffer[got:]
        except OSError as error:
            raise failure("read", self.name, error) from error
        return not buffer

"""A video as footage. Each field counts as a frame, and only what is wanted is converted."""

from collections.abc import Generator
from fractions import Fraction
from functools import partial
from itertools import dropwhile, islice

import av
import numpy as np

from acutance._pixels import Pixels
from acutance.files.fusing._source import Source
from acutance.fusion import Field, Frame, frame_at
from acutance.measure._internal import Box, cut
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.paths import failure
from acutance.media.stills.picture import Picture, Tags
from acutance.media.video import pixel_formats as formats
from acutance.media.video.frames import Converter, filter_graph, planes_of, rescales
from acutance.media.video.parameters import may_be_measurements, orientation_of, unusual_colours_of
from acutance.media.video.ranging import range_of_frames
from acutance.media.video.reading.part import Part
from acutance.media.video.reading.ser import SerInput
from acutance.media.video.scanning import mark_of, surveyed

_BLOCK = 8  # crops are cut at multiples, and so much larger, for chroma and for a Bayer mosaic


class VideoSource(Source):
    def __init__(self, input: Input, encoding: Encoding) -> None:
        super().__init__(input.files)
        self._input, self._encoding = input, encoding
        with Part(input, encoding) as part:
            first = part.up_to_first_frame(part.frames())[1]
            params, source = part.params(first), part.source
        with Part(input, encoding) as part:
            self._index = part.index()
        if not self._index.times:
            raise failure("read", input.name, "it has no frames that can be found")
        self._survey(first, source.rate)
        self.is_timed, self.is_lossy = source.states_rate, not params.is_lossless
        self._orientation, self._cicp = orientation_of(first), unusual_colours_of(first)
        self.aspect = (params.aspect or Fraction(1)) ** (-1 if self._orientation.transposed else 1)

        working = formats.working_format(first.format)
        self.depth, is_grey = formats.depth_of(working), formats.is_grey(working)
        self._format = formats.OF_STILLS[1 if is_grey else 3, 8 if self.depth == 8 else 16]
        self.peak = 255 if self.depth == 8 else 65535
        found = range_of_frames(input, encoding, first, self.report)
        self.sample_range = None if rescales(working, av.VideoFormat(self._format)) else found
        converted = Converter(working.name, first.width, first.height)(first)
        self.may_be_measurements = may_be_measurements(converted)
        is_raw = isinstance(source, SerInput) or self.depth == 16
        self.has_curve = not (
            is_raw or (self._cicp and (self._cicp.is_hdr or self._cicp.is_linear))
        )
        self.report.lost += ["transparency"] * (len(first.format.components) in (2, 4))

    def _survey(self, first: av.VideoFrame, rate: Fraction) -> None:
        scan = surveyed(self._input, self._encoding, deinterlaces=True)
        self._has_fields = scan.method not in (None, "by frame") and first.height > 1
        self._order = scan.fields if scan.fields != "none" else None
        lags = (0, float(1 / rate / 2)) if self._has_fields else (0,)
        start = self._encoding.start or 0
        self.times = sorted(start + time + lag for time in self._index.times for lag in lags)
        if self._has_fields:
            self.report.notes.append("the video is interlaced, so each field counted as a frame")

    def name_of(self, index: int) -> str:
        return f"the frame at {self.time_of(index)} s"

    def picture_at(self, index: int) -> Picture:
        frame = frame_at(self, index)
        return Picture.of(frame.crop(frame.clipped(None)), Tags(cicp=self._cicp))

    def read(self, start: int, stop: int) -> Generator[Frame]:
        first, skipped = divmod(start, 1 + self._has_fields)
        if start >= stop or first >= len(self._index.times):
            return
        times = self._index.times
        early = (times[first - 1] + times[first]) / 2 if first else -np.inf
        with Part(self._input, self._encoding) as part:
            try:
                decoded = part.frames(self._index.key_before(times[first]))
                wanted = dropwhile(lambda each: each.time < early, decoded)
                frames = (each for frame in wanted for each in self._moments_in(frame))
                yield from islice(frames, skipped, skipped + stop - start)
            finally:
                part.close()  # for its warnings
                self.report.warnings += [w for w in part.warnings if w not in self.report.warnings]

    def _moments_in(self, frame: av.VideoFrame) -> list[Frame]:
        turn, nbytes = self._orientation, sum(plane.buffer_size for plane in frame.planes)
        size = (frame.height, frame.width) if turn.transposed else (frame.width, frame.height)
        if not self._has_fields:
            return [Frame(*size, partial(self._crop, frame, size, None), nbytes)]
        parities = (1, 0) if (self._order or mark_of(frame)) == "bottom" else (0, 1)
        is_reversed = turn.mirrored if turn.transposed else turn.flipped
        return [
            Frame(
                *size,
                partial(self._crop, frame, size, parity),
                nbytes // 2,
                Field(
                    int(turn.transposed), (frame.height - 1 - parity) % 2 if is_reversed else parity
                ),
            )
            for parity in parities
        ]

    def _crop(
        self, frame: av.VideoFrame, size: tuple[int, int], field: int | None, box: Box
    ) -> Pixels:
        """A field is converted alone, since the other's chroma is of another moment."""
        x, y, width, height = self._orientation.stored_box(box, *size)
        left, top = (max(start // _BLOCK - 1, 0) * _BLOCK for start in (x, y))
        right, bottom = (
            min((end // _BLOCK + 2) * _BLOCK, side)
            for end, side in ((x + width, frame.width), (y + height, frame.height))
        )
        steps = [f"crop={right - left}:{bottom - top}:{left}:{top}:exact=1"]
        graph = filter_graph(frame, *steps, *([] if field is None else [f"field={field}"]))
        graph.vpush(frame)
        part = graph.vpull()
        pixels = np.atleast_3d(planes_of(Converter(self._format, part.width, part.height)(part))[0])
        if field is not None:
            pixels = pixels.take(np.arange(bottom - top) // 2, axis=0, mode="clip")
        return self._orientation.upright(cut(pixels, (x - left, y - top, width, height)))

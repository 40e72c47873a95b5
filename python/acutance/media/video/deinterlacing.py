"""Marks frames' fields, and makes progressive frames of them with FFmpeg's filters."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import av
import numpy as np
from av.filter import Graph

from acutance.media.scan import Scan
from acutance.media.video.ffmpeg import fraction
from acutance.media.video.frames import filter_graph, luma_of
from acutance.media.video.parameters import BOTTOM_FIRST, PROGRESSIVE, TOP_FIRST, StreamParameters

_MARKS = {"top": "setfield=tff", "bottom": "setfield=bff", "none": "setfield=prog"}
_BY_FRAME = "bwdif=mode=send_frame:deint=interlaced"
_MATCH = "fieldmatch=combmatch=full", _BY_FRAME  # what no match mends is still marked
_FILTERS = {
    "by field": ("bwdif=mode=send_field",),
    "by frame": (_BY_FRAME,),
    "match": _MATCH,
    "inverse telecine": _MATCH,
}
_LEAST_SIDE = 16  # that those take, in any pixel format
_CYCLE = 5  # frames of telecine


class _Timing(NamedTuple):
    pts: int
    duration: int


def scanned_params(params: StreamParameters, scan: Scan) -> StreamParameters:
    """Of the frames that a `Deinterlacer` gives."""
    if scan.method is None and scan.fields is None:
        return params
    orders = {"top": TOP_FIRST[0], "bottom": BOTTOM_FIRST[0]}
    order = PROGRESSIVE if scan.method else orders.get(scan.fields or "", PROGRESSIVE)
    return replace(
        params,
        rate=params.rate * scan.speed,
        time_base=params.time_base / scan.speed.numerator,
        field_order=order,
        interlaced=order != PROGRESSIVE,
        is_mixed=False,
    )


def scanned_times(times: Sequence[float], scan: Scan, rate: Fraction) -> Sequence[float]:
    """Near enough to cut a video by."""
    if scan.method == "by field":
        return sorted([*times, *(time + float(1 / rate / 2) for time in times)])
    if scan.method == "inverse telecine" and times:
        steps = np.arange(times[0], times[-1] + float(1 / rate / 2), float(1 / rate / scan.speed))
        return list(map(float, steps))
    return times


class Deinterlacer:
    """For one video's frames, in order. To deinterlace one, it waits for the next."""

    def __init__(self, scan: Scan, rate: Fraction) -> None:
        self._scan, self._rate = scan, rate
        self._graph: Graph | None = None
        self._kind: tuple[object, ...] = ()  # of the frames that it takes
        self._steps: tuple[str, ...] = ()
        self._tick = Fraction(1)
        self._waiting: deque[_Timing] = deque()  # of the frames within it
        self._is_second = False  # the field that it gives next
        self._cycle: list[tuple[float, av.VideoFrame]] = []  # each with how much it has changed
        self._last_luma: np.ndarray | None = None

    def __call__(self, frame: av.VideoFrame | None) -> Iterator[av.VideoFrame]:
        """None ends the video."""
        for each in self._progressive(frame):
            if self._scan.method == "inverse telecine":
                yield from self._decimated(each)
            else:
                yield each
        if frame is None:
            yield from self._end_of_cycle()

    def _progressive(self, frame: av.VideoFrame | None) -> Iterator[av.VideoFrame]:
        steps = () if frame is None else self._steps_for(frame)
        kind = () if frame is None else (*_form_of(frame), steps)
        if self._graph is not None and kind != self._kind:
            self._graph.push(None)
            yield from self._pulled(self._graph)
            self._graph = None
        if frame is None:
            return
        self._tick = (fraction(frame.time_base) or 1 / self._rate) / self._scan.speed.numerator
        ticks = self._scan.speed.numerator
        timing = _Timing(
            ticks * (frame.pts or 0), ticks * frame.duration or round(1 / (self._rate * self._tick))
        )
        if not steps:
            yield self._stamped(frame, timing) if ticks > 1 else frame
            return
        self._graph = self._graph or filter_graph(frame, *steps)
        self._kind, self._steps = kind, steps
        self._waiting.append(timing)
        self._graph.vpush(frame)
        yield from self._pulled(self._graph)

    def _steps_for(self, frame: av.VideoFrame) -> tuple[str, ...]:
        fields, method = self._scan.fields, self._scan.method
        mark = (_MARKS[fields],) if fields else ()
        if method is None or not (fields != "none" if fields else frame.interlaced_frame):
            return mark
        return (
            (_MARKS["none"],)
            if min(frame.width, frame.height) < _LEAST_SIDE
            else (*mark, *_FILTERS[method])
        )

    def _pulled(self, graph: Graph) -> Iterator[av.VideoFrame]:
        """The filters' own times are guesses at the ends, and after a gap."""
        while True:
            try:
                frame = graph.vpull()
            except (av.BlockingIOError, av.EOFError):
                return
            if self._steps[-1] not in _FILTERS["by field"]:
                yield self._stamped(frame, self._waiting.popleft())
                continue
            (pts, duration), *later = self._waiting
            half = max(min([duration, *(each.pts - pts for each in later)]) // 2, 1)
            self._is_second = not self._is_second
            if self._is_second:
                yield self._stamped(frame, _Timing(pts, half))
            else:
                self._waiting.popleft()
                yield self._stamped(frame, _Timing(pts + half, duration - half))

    def _stamped(self, frame: av.VideoFrame, timing: _Timing) -> av.VideoFrame:
        frame.time_base, frame.pts, frame.duration = self._tick, *timing
        frame.opaque = None  # YUV4MPEG2's word on its fields
        return frame

    def _decimated(self, frame: av.VideoFrame) -> Iterator[av.VideoFrame]:
        """Cycles go by the clock, and not by a count, so that they are the same after a seek."""
        if self._cycle and self._cycle_of(frame) != self._cycle_of(self._cycle[0][1]):
            yield from self._end_of_cycle()
        luma, last = luma_of(frame).astype(np.float32), self._last_luma
        change = np.inf
        if last is not None and last.shape == luma.shape:
            change = float(np.mean((luma - last) ** 2))
        self._cycle.append((change, frame))
        self._last_luma = luma

    def _cycle_of(self, frame: av.VideoFrame) -> int:
        return round(frame.time * self._rate + 0.1) // _CYCLE

    def _end_of_cycle(self) -> Iterator[av.VideoFrame]:
        cycle, self._cycle = self._cycle, []
        if not cycle:
            return
        start, last = cycle[0][1].pts or 0, cycle[-1][1]
        span = (last.pts or 0) + last.duration - start
        changes = sorted(change for change, _ in cycle)
        # A cycle that was cut may lack its repeat.
        if len(cycle) >= _CYCLE or (len(cycle) > 1 and changes[0] < 0.1 * changes[1] < np.inf):
            cycle.remove(min(cycle, key=lambda each: each[0]))
        for index, (_, frame) in enumerate(cycle):
            yield self._stamped(
                frame, _Timing(start + span * index // len(cycle), span // len(cycle))
            )


def _form_of(frame: av.VideoFrame) -> tuple[object, ...]:
    return frame.width, frame.height, frame.format.name, frame.colorspace, frame.color_range

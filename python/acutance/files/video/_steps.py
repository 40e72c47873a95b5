"""A video job's steps. Each takes frames of one size and pixel format, and returns its own."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from av import VideoFormat, VideoFrame

from acutance._sizing import Size
from acutance.files._job import Job
from acutance.files._operations import Filtering, Operation, split_for_enlarging
from acutance.files.video._enlarging import ToLarger, to_larger
from acutance.files.video._planes import OnFrames, on_frames
from acutance.filters import Continuity
from acutance.media.orientation import Orientation
from acutance.media.ranges import SampleRange
from acutance.media.video.enlarging import chroma_site, tag_as_small
from acutance.media.video.frames import planes_of, resized_blank, side_by_side
from acutance.media.video.parameters import StreamParameters, orientation_of
from acutance.media.video.pixel_formats import working_format


class Step(Protocol):
    output: VideoFormat  # with its size

    def __call__(self, frame: VideoFrame, /) -> VideoFrame:
        """It may change the frame that it is given."""


def size_for(job: Job, first: VideoFrame, params: StreamParameters) -> Size:
    """Of the result, and so of each half of a comparison."""
    if job.encoding.sizing is None:
        return first.width, first.height
    return job.encoding.sizing.size_for(
        first.width,
        first.height,
        aspect=params.aspect,
        transposed=orientation_of(first).transposed,
        even=True,
    )


def steps_for(
    job: Job, first: VideoFrame, params: StreamParameters, sample_range: SampleRange | None
) -> list[Step]:
    """With no history, for frames like `first` once they are in its working format."""
    size, is_sequence = size_for(job, first, params), bool(job.input.sequence)
    name, rate = working_format(first.format).name, float(params.rate)

    def operating(operation: Operation) -> Step:
        output = VideoFormat(name, first.width, first.height)
        return _Operating(
            partial(on_frames, operation, sample_range=sample_range, is_sequence=is_sequence),
            output,
            rate,
        )

    def enlarging(by: Filtering | None) -> Step:
        output = VideoFormat(name, *size)
        site = chroma_site(output, params.chroma_location)
        make = partial(
            to_larger, by, size=size, site=site, sample_range=sample_range, is_sequence=is_sequence
        )
        return _Enlarging(make, output, rate)

    if size == (first.width, first.height):
        steps, before = [operating(job.operation)], None
    else:
        small, large = split_for_enlarging(job.operation)
        steps, before = [*([operating(small)] if small else []), enlarging(large)], enlarging(None)
    return [_Comparing(steps, before, orientation_of(first))] if job.encoding.compare else steps


class _Operating:
    def __init__(
        self, make: Callable[[VideoFrame], OnFrames], output: VideoFormat, rate: float
    ) -> None:
        self._make, self.output = make, output
        # Progressive frames and interlaced ones are two videos, though one file may hold both.
        self._continuity = {interlaced: Continuity(rate) for interlaced in (False, True)}
        self._on_frames: dict[bool, OnFrames] = {}

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        interlaced = bool(frame.interlaced_frame)
        if self._continuity[interlaced].breaks_at(frame.time) or interlaced not in self._on_frames:
            self._on_frames[interlaced] = self._make(frame)
        self._on_frames[interlaced](frame)
        return frame


class _Enlarging:
    """Its frames have been deinterlaced. It leaves them as they are."""

    def __init__(
        self, make: Callable[[VideoFrame], ToLarger], output: VideoFormat, rate: float
    ) -> None:
        self._make, self.output = make, output
        self._continuity = Continuity(rate)
        self._to_larger: ToLarger | None = None

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        if self._continuity.breaks_at(frame.time) or self._to_larger is None:
            self._to_larger = self._make(frame)
        larger = resized_blank(frame, self.output.width, self.output.height)
        self._to_larger(frame, larger)
        tag_as_small(larger, (frame.width, frame.height))
        return larger


class _Comparing:
    """The result stands beside the input, which a step of its own may bring to that size."""

    def __init__(self, steps: list[Step], before: Step | None, shown: Orientation) -> None:
        self._steps, self._before, self._shown = steps, before, shown
        half = steps[-1].output
        sides = [half.width, half.height]
        sides[shown.transposed] *= 2
        self.output = VideoFormat(half.name, *sides)

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        before = [
            plane.copy() for plane in planes_of(self._before(frame) if self._before else frame)
        ]
        for step in self._steps:
            frame = step(frame)
        return side_by_side(before, frame, self._shown)

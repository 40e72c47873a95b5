"""A video job's steps. Each takes frames of one size and pixel format, and returns its own."""

from typing import Protocol

from av import VideoFormat, VideoFrame

from acutance._geometry import fields_of
from acutance.files._job import Job
from acutance.files._operations import Enlarging
from acutance.files.video._planes import OnFrames, on_frames
from acutance.filters import Continuity, enlarge
from acutance.media.ranges import SampleRange
from acutance.media.video.frames import planes_of, resized_blank, side_by_side
from acutance.media.video.parameters import StreamParameters, orientation_of
from acutance.media.video.pixel_formats import depth_of, subsampling, working_format


class Step(Protocol):
    output: VideoFormat  # with its size

    def __call__(self, frame: VideoFrame, /) -> VideoFrame:
        """It may change the frame that it is given."""


def steps_for(
    job: Job, first: VideoFrame, params: StreamParameters, sample_range: SampleRange | None
) -> list[Step]:
    """With no history, for frames like `first` once they are in its working format."""
    steps: list[Step] = [_Operating(job, first, float(params.rate), sample_range)]
    if job.enlarging:
        steps.append(_Enlarging(steps[-1].output, job.enlarging, params.chroma_location or ""))
    return steps


class _Operating:
    """For a comparison, the result stands beside the input."""

    def __init__(
        self, job: Job, first: VideoFrame, rate: float, sample_range: SampleRange | None
    ) -> None:
        self._job, self._sample_range, self._shown = job, sample_range, orientation_of(first)
        # Progressive frames and interlaced ones are two videos, though one file may hold both.
        self._continuity = {interlaced: Continuity(rate) for interlaced in (False, True)}
        self._on_frames: dict[bool, OnFrames] = {}
        sides = [first.width, first.height]
        sides[self._shown.transposed] *= 2 if job.encoding.compare else 1
        self.output = VideoFormat(working_format(first.format).name, *sides)

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        job, interlaced = self._job, bool(frame.interlaced_frame)
        if self._continuity[interlaced].breaks_at(frame.time) or interlaced not in self._on_frames:
            self._on_frames[interlaced] = on_frames(
                job.operation, frame, self._sample_range, is_sequence=bool(job.input.sequence)
            )
        before = [plane.copy() for plane in planes_of(frame)] if job.encoding.compare else None
        self._on_frames[interlaced](frame)
        return side_by_side(before, frame, self._shown) if before else frame


class _Enlarging:
    """Fields are enlarged one by one, since they are two moments in time."""

    def __init__(self, input: VideoFormat, enlarging: Enlarging, siting: str) -> None:
        self._size = enlarging.size_for(input.width, input.height, keep_even=True)
        self.output = VideoFormat(input.name, *self._size)
        across, down = (0.5 / each for each in subsampling(input))
        height = {"top": down, "bottom": 1 - down}.get(siting.removesuffix("left"), 0.5)
        chroma = across if siting.endswith("left") else 0.5, height
        self._sites = (0.5, 0.5), chroma, chroma, (0.5, 0.5)

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        if (frame.width, frame.height) == self._size:
            return frame
        larger = resized_blank(frame, *self._size)
        for plane, out, site in zip(planes_of(frame), planes_of(larger), self._sites, strict=False):
            for rows in fields_of(bool(frame.interlaced_frame) and len(plane) > 1):
                enlarge(plane[rows], out[rows], depth_of(frame.format), site)
        return larger

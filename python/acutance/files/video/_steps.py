"""A video job's steps. Each takes frames of one size and pixel format, and returns its own."""

from typing import Protocol

from av import VideoFormat, VideoFrame

from acutance._geometry import fields_of
from acutance.files._job import Job
from acutance.files._operations import Enlarging
from acutance.files.video._planes import OnFrames
from acutance.filters import enlarge
from acutance.media.orientation import Orientation
from acutance.media.video.frames import planes_of, resized_blank, side_by_side
from acutance.media.video.parameters import StreamParameters, orientation_of
from acutance.media.video.pixel_formats import depth_of, subsampling, working_format


class Step(Protocol):
    output: VideoFormat  # with its size

    def __call__(self, frame: VideoFrame, /) -> VideoFrame:
        """It may change the frame that it is given."""


def steps_for(
    job: Job, first: VideoFrame, params: StreamParameters, operate: OnFrames
) -> list[Step]:
    """For frames like `first`, once they are in its working format."""
    working = VideoFormat(working_format(first.format).name, first.width, first.height)
    compared_as = orientation_of(first) if job.encoding.compare else None
    steps: list[Step] = [_Operating(working, operate, compared_as)]
    if job.enlarging:
        steps.append(_Enlarging(steps[-1].output, job.enlarging, params.chroma_location or ""))
    return steps


class _Operating:
    """For a comparison, the result stands beside the input."""

    def __init__(
        self, input: VideoFormat, operate: OnFrames, compared_as: Orientation | None
    ) -> None:
        self._operate, self._compared_as = operate, compared_as
        sides = [input.width, input.height]
        if compared_as is not None:
            sides[compared_as.transposed] *= 2
        self.output = VideoFormat(input.name, *sides)

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        if self._compared_as is None:
            self._operate(frame)
            return frame
        before = [plane.copy() for plane in planes_of(frame)]
        self._operate(frame)
        return side_by_side(before, frame, self._compared_as)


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

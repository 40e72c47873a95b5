"""A video job's steps. Each takes frames of one size and pixel format, and returns its own."""

from collections.abc import Callable
from typing import Protocol

from av import VideoFormat, VideoFrame

from acutance._geometry import fields_of
from acutance.files._job import Job
from acutance.files._operations import Enlarging
from acutance.filters import Resampler
from acutance.media.orientation import Orientation
from acutance.media.video.frames import planes_of, resized_blank, side_by_side
from acutance.media.video.parameters import StreamParameters, orientation_of
from acutance.media.video.pixel_formats import depth_of, subsampling, working_format


class Step(Protocol):
    output: VideoFormat  # with its size

    def __call__(self, frame: VideoFrame, /) -> VideoFrame:
        """It may change the frame that it is given."""


def steps_for(
    job: Job, first: VideoFrame, params: StreamParameters, operate: Callable[[VideoFrame], None]
) -> list[Step]:
    """For frames like `first`, once they are in its working format."""
    working = VideoFormat(working_format(first.format).name, first.width, first.height)
    compared_as = orientation_of(first) if job.encoding.compare else None
    steps: list[Step] = [_Operating(working, operate, compared_as)]
    if job.enlarging:
        steps.append(_Enlarging(steps[-1].output, job.enlarging, params.chroma_location))
    return steps


class _Operating:
    """For a comparison, the result stands beside the input."""

    def __init__(
        self,
        input: VideoFormat,
        operate: Callable[[VideoFrame], None],
        compared_as: Orientation | None,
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

    def __init__(
        self, input: VideoFormat, enlarging: Enlarging, chroma_location: str | None
    ) -> None:
        self.output = VideoFormat(
            input.name, *enlarging.size_for(input.width, input.height, keep_even=True)
        )
        across, down = subsampling(input)
        place = chroma_location or "center"
        self._chroma_site = (
            0.5 / across if place.endswith("left") else 0.5,
            0.5 / down
            if place.startswith("top")
            else 1 - 0.5 / down
            if place.startswith("bottom")
            else 0.5,
        )
        self._resamplers: dict[object, Resampler] = {}

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        if (frame.width, frame.height) == (self.output.width, self.output.height):
            return frame
        larger = resized_blank(frame, self.output.width, self.output.height)
        for index, (plane, target) in enumerate(
            zip(planes_of(frame), planes_of(larger), strict=True)
        ):
            site = self._chroma_site if index in (1, 2) else (0.5, 0.5)
            for rows in fields_of(bool(frame.interlaced_frame) and len(plane) > 1):
                pair = plane[rows], target[rows]
                if (key := (pair[0].shape, pair[1].shape, site)) not in self._resamplers:
                    self._resamplers[key] = Resampler(*pair, depth_of(frame.format), site)
                self._resamplers[key](*pair)
        return larger

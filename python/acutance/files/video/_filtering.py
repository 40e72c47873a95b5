"""Does a job's work on each frame: its operation, then the scale and the comparison."""

from fractions import Fraction

from av import VideoFrame

from acutance.files._job import Job
from acutance.files._operations import OnFrames
from acutance.files.video._frames import Converter, planes_of, side_by_side
from acutance.files.video._look import orientation_of
from acutance.files.video._pixel_formats import depth_of, working_format
from acutance.files.video._planes import alpha_of
from acutance.filters import Continuity


class FrameWork:
    """For frames like `first`; others are converted to its format and size."""

    def __init__(self, job: Job, first: VideoFrame, rate: Fraction, to_output: Converter) -> None:
        size = first.width, first.height
        working = working_format(first.format)
        self.has_seen_transparency = False
        self._to_working = Converter(working.name, *size)
        self._operation = job.operation
        # Progressive frames and interlaced ones are two videos, though one file may hold both.
        self._continuity = {interlaced: Continuity(float(rate)) for interlaced in (False, True)}
        self._on_frames: dict[bool, OnFrames] = {}
        self._compared_as = orientation_of(first) if job.encoding.compare else None
        self._to_output = to_output

    def __call__(self, decoded: VideoFrame) -> VideoFrame:
        frame = self._to_working(decoded)
        # A decoder may still predict later frames from this one; if so, this copies it.
        frame.make_writable()
        if not self.has_seen_transparency and (alpha := alpha_of(frame)) is not None:
            self.has_seen_transparency = bool(alpha.min() < 2 ** depth_of(frame.format) - 1)
        if self._compared_as is None:
            self._apply(frame)
            return self._to_output(frame)
        before = [plane.copy() for plane in planes_of(frame)]
        self._apply(frame)
        return self._to_output(side_by_side(before, frame, self._compared_as))

    def reset(self) -> None:
        """The next frame starts a new video."""
        self._on_frames.clear()

    def _apply(self, frame: VideoFrame) -> None:
        interlaced = bool(frame.interlaced_frame)
        if self._continuity[interlaced].breaks_at(frame.time) or interlaced not in self._on_frames:
            self._on_frames[interlaced] = self._operation.on_video(frame)
        self._on_frames[interlaced](frame)


def output_size(job: Job, first: VideoFrame) -> tuple[int, int]:
    sides = [first.width, first.height]
    if job.encoding.compare:
        sides[orientation_of(first).transposed] *= 2
    # An even side stays even, which subsampled chroma needs.
    units = [2 - side % 2 for side in sides]
    width, height = (
        round(s * job.encoding.scale / u) * u for s, u in zip(sides, units, strict=True)
    )
    return width, height

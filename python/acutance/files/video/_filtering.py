"""Does a job's work on each frame: its operation, then the scale and the comparison."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from av import VideoFrame

from acutance.files._job import Job, Report
from acutance.files._operations import OnFrames
from acutance.files._paths import failure
from acutance.files._spans import Span
from acutance.files.video._frames import Converter, planes_of, rescales, side_by_side
from acutance.files.video._look import orientation_of
from acutance.files.video._pixel_formats import depth_of, working_format
from acutance.files.video._planes import alpha_of
from acutance.filters import Continuity


@dataclass
class Findings:
    """What only going through the frames can tell."""

    has_transparency: bool = False
    change: str | None = None  # a warning, if some were not like the first

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            self.has_transparency or other.has_transparency, self.change or other.change
        )

    def tell(self, report: Report) -> None:
        if not self.has_transparency and "transparency" in report.lost:
            report.lost.remove("transparency")
        report.warnings += [self.change] if self.change else []


class FrameWork:
    """For frames like `first`; others are converted to its format and size."""

    def __init__(
        self, job: Job, first: VideoFrame, rate: Fraction, span: Span | None, to_output: Converter
    ) -> None:
        self.findings = Findings()
        self._job, self._span, self._to_output = job, span, to_output
        self._shape = first.width, first.height, first.format.name
        self._to_working = Converter(working_format(first.format).name, first.width, first.height)
        # Progressive frames and interlaced ones are two videos, though one file may hold both.
        self._continuity = {interlaced: Continuity(float(rate)) for interlaced in (False, True)}
        self._on_frames: dict[bool, OnFrames] = {}
        self._compared_as = orientation_of(first) if job.encoding.compare else None

    def __call__(self, decoded: VideoFrame, *, after_jump: bool = False) -> VideoFrame:
        """After a jump of the clock, a new video starts."""
        if after_jump:
            self._on_frames.clear()
        self._check(decoded)
        frame = self._to_working(decoded)
        # A decoder may still predict later frames from this one; if so, this copies it.
        frame.make_writable()
        if not self.findings.has_transparency and (alpha := alpha_of(frame)) is not None:
            self.findings.has_transparency = bool(alpha.min() < 2 ** depth_of(frame.format) - 1)
        before = self._compared_as and [plane.copy() for plane in planes_of(frame)]
        self._apply(frame)
        if before and self._compared_as:
            frame = side_by_side(before, frame, self._compared_as)
        if self._span and rescales(frame.format, self._to_output.target):
            _stretch(frame, self._span)
        return self._to_output(frame)

    def _check(self, frame: VideoFrame) -> None:
        if (frame.width, frame.height, frame.format.name) != self._shape:
            change = "its size or pixel format changes midway"
            if self._job.encoding.lossless:
                name = self._job.input or "standard input"
                raise failure("sharpen", name, f"{change}, so it cannot stay lossless")
            warning = "{}; all frames were converted to {}x{} {}"
            self.findings.change = warning.format(change, *self._shape)

    def _apply(self, frame: VideoFrame) -> None:
        interlaced = bool(frame.interlaced_frame)
        if self._continuity[interlaced].breaks_at(frame.time) or interlaced not in self._on_frames:
            self._on_frames[interlaced] = self._job.operation.on_video(frame, self._span)
        self._on_frames[interlaced](frame)


def _stretch(frame: VideoFrame, span: Span) -> None:
    """To the whole of its type, or a conversion would make it dark and coarse."""
    peak = 2 ** depth_of(frame.format) - 1
    for plane in planes_of(frame)[:3]:
        colour = np.atleast_3d(plane)[..., :3]
        colour[:] = np.rint(span.shares(colour).clip(0, 1) * peak)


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

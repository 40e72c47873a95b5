"""Does a job's work on each frame: its operation, then the scale and the comparison."""

from collections.abc import Set
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from av import VideoFrame

from acutance.files._job import Job, Report
from acutance.files._operations import OnFrames
from acutance.files._paths import failure
from acutance.files._spans import Span
from acutance.files.video._frames import Converter, planes_of, rescales, side_by_side
from acutance.files.video._look import Look, orientation_of
from acutance.files.video._pixel_formats import depth_of, working_format
from acutance.files.video._planes import alpha_of
from acutance.files.video._presentation import Presentation, Presented
from acutance.files.video.reading._part import Part
from acutance.filters import Continuity


@dataclass
class Findings:
    """What only going through the frames can tell."""

    has_transparency: bool = False
    conversion: str | None = None  # a warning, if some had not the first one's size and format
    changes: set[str] = field(default_factory=set)  # of their presentation

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            self.has_transparency or other.has_transparency,
            self.conversion or other.conversion,
            self.changes | other.changes,
        )

    def tell(self, report: Report, held_changes: Set[str]) -> None:
        if not self.has_transparency and "transparency" in report.lost:
            report.lost.remove("transparency")
        report.warnings += [self.conversion] if self.conversion else []
        report.warnings += (
            f"its {what} changes midway, which the output cannot hold; H.264 in .mkv can"
            for what in sorted(self.changes - held_changes)
        )


class FrameWork:
    """For frames like `first`; others are converted to its format and size."""

    def __init__(
        self,
        job: Job,
        first: VideoFrame,
        look: Look,
        span: Span | None,
        to_output: Converter,
        presentation: Presentation,
    ) -> None:
        self._first = presentation
        self.findings = Findings()
        self._job, self._span, self._to_output = job, span, to_output
        self._shape = first.width, first.height, first.format.name
        self._to_working = Converter(working_format(first.format).name, first.width, first.height)
        # Progressive frames and interlaced ones are two videos, though one file may hold both.
        self._continuity = {
            interlaced: Continuity(float(look.rate)) for interlaced in (False, True)
        }
        self._on_frames: dict[bool, OnFrames] = {}
        self._compared_as = orientation_of(first) if job.encoding.compare else None

    def __call__(self, decoded: VideoFrame, part: Part) -> Presented:
        """After a jump of the clock, a new video starts."""
        if part.follows_jump(decoded):
            self._on_frames.clear()
        # A frame that is scaled to the first one's size keeps its shape by that of its pixels.
        stretch = Fraction(decoded.width * self._shape[1], decoded.height * self._shape[0])
        aspect = ((part.aspect_of(decoded) or 1) * stretch).limit_denominator(1000)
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
        frame = self._to_output(frame)
        presentation = self._first.followed_by(frame, aspect)
        self.findings.changes |= presentation.changes_from(self._first)
        return Presented(frame, presentation)

    def _check(self, frame: VideoFrame) -> None:
        if (frame.width, frame.height, frame.format.name) != self._shape:
            change = "its size or pixel format changes midway"
            if self._job.encoding.lossless:
                name = self._job.input or "standard input"
                raise failure("sharpen", name, f"{change}, so it cannot stay lossless")
            warning = "{}; all frames were converted to {}x{} {}"
            self.findings.conversion = warning.format(change, *self._shape)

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

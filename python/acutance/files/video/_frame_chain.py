"""Takes each decoded frame through a job's steps, and into the output's pixel format."""

from collections.abc import Set
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

import numpy as np
from av import VideoFrame

from acutance.files._job import Job
from acutance.files.video._steps import steps_for
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.report import Report
from acutance.media.video.frames import Converter, alpha_of, planes_of, rescales
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.pixel_formats import depth_of, working_format
from acutance.media.video.presentation import Presentation, Presented
from acutance.media.video.reading.part import Part


@dataclass
class FrameFacts:
    """What only going through the frames can tell."""

    has_transparency: bool = False
    conversion: str | None = None  # a warning, if some had not the first one's size and format
    changes: set[str] = field(default_factory=set)  # of their presentation

    def __or__(self, other: "FrameFacts") -> "FrameFacts":
        return FrameFacts(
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


class FrameChain:
    """For frames like `first`; others are converted to its format and size."""

    def __init__(
        self,
        job: Job,
        first: VideoFrame,
        params: StreamParameters,
        sample_range: SampleRange | None,
        to_output: Converter,
        presentation: Presentation,
    ) -> None:
        self._first = presentation
        # Fitting makes the first frame's pixels square, and so changes the others' alike.
        self._reshaping = presentation.aspect / (params.aspect or 1)
        self.facts = FrameFacts()
        self._job, self._sample_range, self._to_output = job, sample_range, to_output
        self._shape = first.width, first.height, first.format.name
        self._to_working = Converter(working_format(first.format).name, first.width, first.height)
        self._new_steps = partial(steps_for, job, first, params, sample_range)
        self._steps = self._new_steps()

    def __call__(self, decoded: VideoFrame, part: Part) -> Presented:
        """After a jump of the clock, a new video starts."""
        if part.follows_jump(decoded):
            self._steps = self._new_steps()
        # A frame that is scaled to the first one's size keeps its shape by that of its pixels.
        stretch = Fraction(decoded.width * self._shape[1], decoded.height * self._shape[0])
        aspect = ((part.aspect_of(decoded) or 1) * stretch * self._reshaping).limit_denominator(
            1000
        )
        self._check(decoded)
        frame = self._to_working(decoded)
        # A decoder may still predict later frames from this one; if so, this copies it.
        frame.make_writable()
        if not self.facts.has_transparency and (alpha := alpha_of(frame)) is not None:
            self.facts.has_transparency = bool(alpha.min() < 2 ** depth_of(frame.format) - 1)
        for step in self._steps:
            frame = step(frame)
        if self._sample_range and rescales(frame.format, self._to_output.target):
            _stretch(frame, self._sample_range)
        frame = self._to_output(frame)
        presentation = self._first.followed_by(frame, aspect)
        self.facts.changes |= presentation.changes_from(self._first)
        return Presented(frame, presentation)

    def _check(self, frame: VideoFrame) -> None:
        if (frame.width, frame.height, frame.format.name) != self._shape:
            change = "its size or pixel format changes midway"
            if self._job.encoding.lossless:
                raise failure(
                    "sharpen", self._job.input.name, f"{change}, so it cannot stay lossless"
                )
            warning = "{}; all frames were converted to {}x{} {}"
            self.facts.conversion = warning.format(change, *self._shape)


def _stretch(frame: VideoFrame, sample_range: SampleRange) -> None:
    """To the whole of its type, or a conversion would make it dark and coarse."""
    peak = 2 ** depth_of(frame.format) - 1
    for plane in planes_of(frame)[:3]:
        colour = np.atleast_3d(plane)[..., :3]
        colour[:] = np.rint(sample_range.shares(colour).clip(0, 1) * peak)

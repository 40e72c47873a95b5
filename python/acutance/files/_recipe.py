"""All that decides a restoration, as a user states it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Literal, cast

from acutance._arguments import one_of
from acutance._errors import AcutanceError, ArgumentError
from acutance.files._commands import command_for
from acutance.files._finding import Finding, finding_in, own_kernel
from acutance.files._job import Job, OnWhole, Progress
from acutance.files._kernels import load_kernel, regional_kernels_in
from acutance.files._operations import KernelFinder, Restoration
from acutance.files._process import copied, run
from acutance.files._sample import Sample
from acutance.files._samples import first_telling, samples_of
from acutance.files._workers import Workers
from acutance.measure._internal import Box, NoEdgeError, checked_box
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.paths import quoted
from acutance.media.report import Summary
from acutance.psf import Estimate, from_edge
from acutance.psf._internal import (
    KINDS,
    UNSURE,
    Kernel,
    Model,
    Wanted,
    guessed_from_edge,
    looks_like_spec,
    model_in,
)
from acutance.restore._internal import SMALLEST_REGION, Settings

_TRUSTED = 0.7


@dataclass(frozen=True)
class Recipe:
    psf: str | None = None  # a model's text, or a file's name
    edge: Box | None = None
    kind: str | None = None
    angle: float | None = None
    region: Box | None = None
    settings: Settings = field(default_factory=Settings)
    encoding: Encoding = field(default_factory=Encoding)

    def __post_init__(self) -> None:
        if self.psf is not None and self.edge is not None:
            raise ArgumentError("--psf gives the blur and --edge measures it: use one of them")
        if (self.edge is None and self.angle is not None) or None not in (self.psf, self.kind):
            raise ArgumentError(
                "--angle goes with --edge, and --kind says what to look for; to state the blur, "
                "write it like --psf motion:length=12,angle=30"
            )
        if self.kind is not None:
            kind = "defocus" if self.kind in ("disc", "disk") else self.kind  # as --psf has it
            object.__setattr__(self, "kind", one_of("kind", kind, KINDS))
        if self.edge is not None and self.kind == "shake":
            raise ArgumentError("one edge cannot show the shape of shake: leave out --edge")

    @property
    def kernel_file(self) -> Path | None:
        if self.psf is None or (looks_like_spec(self.psf) and not os.path.lexists(self.psf)):
            return None
        return Path(self.psf)

    def samples(self, input: Path) -> list[Sample]:
        return list(samples_of(input, self.encoding, []))

    def finding(self, samples: Sequence[Sample]) -> Finding:
        if samples and self.region is not None:
            height, width = samples[0].pixels.shape[:2]
            checked_box(self.region, width, height, SMALLEST_REGION, "region")
        if self.psf is not None:
            if file := self.kernel_file:
                words = f"the kernel in {quoted(file)}"
                return Finding(load_kernel(file), words, kernels=regional_kernels_in(file))
            model = Model.parse(self.psf)
            return Finding(model.kernel(), model.in_words(), model)
        if self.edge is not None:
            return Finding.of(self._from_edge(samples[first_telling(samples)], self.edge))
        return finding_in(samples, self.region, self._wanted)

    def account_of(self, finding: Finding) -> str:
        """With the option that would repeat it."""
        psf = None if self.edge else finding.psf
        return finding.sentence + (f"  --psf {psf}" if psf else "")

    def warnings_about(self, finding: Finding) -> list[str]:
        """Raises AcutanceError if it is of no use."""
        if (found := finding.estimate) is None:
            return []
        if not found.fits:
            model = finding.model
            nearest = f" The nearest model, which may ring, is --psf {model.text}" if model else ""
            raise AcutanceError(
                f"the picture has {found.note}. Pick out one moving object with --region X,Y,W,H, "
                f"supply a kernel with --psf FILE, or try --guide on it.{nearest}"
            )
        if found.kind == "none":
            advice = (
                "State the blur with --psf." if self.region else "For one object, use --region."
            )
            return [f"the picture is written with nothing undone. {advice}"]
        unsure = (
            "this is unsure; the blur may be uneven or too faint to tell. If the result rings, "
            "try --strength 0.6 or --guide, or supply a kernel with --psf FILE."
        )
        return [unsure] if found.confidence < UNSURE else []

    def run(
        self,
        finding: Finding,
        input: Path | None,
        output: Path | None,
        *,
        overwrite: bool,
        progress: Progress,
        workers: Workers | None = None,
        on_whole: OnWhole | None = None,
    ) -> Summary:
        """`progress` counts a video's frames, or a still's tiles."""
        source = Input(input)
        is_still = not source.sequence and source.stays_still_in(output)
        blur: Kernel | KernelFinder = finding.applied
        if finding.changes:
            blur = partial(own_kernel, region=self.region, kind=self._wanted)
        tiles = progress if is_still else None
        work = Restoration(blur, self.settings, self.region, tiles, self.encoding.channels)

        def by_frames(done: int, total: int | None) -> None:
            if not is_still or total != 1:
                progress(done, total)

        job = Job(source, output, work, self.encoding, overwrite, by_frames, workers, on_whole)
        return (not finding.is_blurred and copied(job)) or run(job)

    def command(self, input: Path, output: Path) -> str:
        """For this system's shell."""
        options = {each.name: getattr(self, each.name) for each in fields(self)[:-2]}
        return command_for("restore", [input], output, options, self.settings, self.encoding)

    @property
    def _wanted(self) -> Wanted | None:
        return cast("Wanted | None", self.kind)

    def _from_edge(self, sample: Sample, box: Box) -> Estimate:
        """What is not stated of the kind and the angle is taken from the spectrum, or guessed."""
        kind, angle = self.kind or ("motion" if self.angle is not None else None), self.angle
        if kind is None or (kind == "motion" and angle is None):
            guess = model_in(sample.one_moment(), self.region, sample.bits, None)
            if guess.kind != "none" and guess.confidence >= _TRUSTED:
                kind, angle = kind or guess.kind, guess.angle
        try:
            if kind is None or (kind == "motion" and angle is None):
                return guessed_from_edge(sample.one_moment(), box, sample.bits, kind == "motion")
            known = cast("Literal['defocus', 'gaussian', 'motion']", kind)
            return from_edge(sample.one_moment(), box, known, angle, bits=sample.bits)
        except NoEdgeError as error:  # the picture's fault, and not the usage's
            raise AcutanceError(str(error)) from error

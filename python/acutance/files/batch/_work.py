"""What a worker does to one file of a batch."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from acutance._imports import needs
from acutance.files._encoding import FOR_VIDEO, Encoding
from acutance.files._job import Job, Progress
from acutance.files._kinds import is_still_job
from acutance.files._operations import Operation
from acutance.files._paths import check_input
from acutance.files._process import run
from acutance.files.batch._outcome import Outcome, Pair, State
from acutance.files.video._containers import Y4M, container_for

if TYPE_CHECKING:
    from acutance.files._finding import Finding
    from acutance.files._recipe import Recipe


@dataclass(frozen=True)
class Sharpening:
    operation: Operation
    encoding: Encoding

    def __call__(self, pair: Pair, overwrite: bool, progress: Progress) -> Outcome:
        encoding = _fitted(self.encoding, pair)
        summary = run(Job(*pair, self.operation, encoding, overwrite, progress))
        return Outcome(pair.input, State.WRITTEN, "", summary.warnings, summary.notes)


@dataclass(frozen=True)
class Restoring:
    recipe: "Recipe"
    stated: "Finding | None"  # or else each file's own blur is found

    def __call__(self, pair: Pair, overwrite: bool, progress: Progress) -> Outcome:
        recipe = replace(self.recipe, encoding=_fitted(self.recipe.encoding, pair))
        finding = self.stated or recipe.finding(recipe.samples(pair.input))
        warnings = recipe.warnings_about(finding)
        summary = recipe.run(finding, *pair, overwrite=overwrite, progress=progress)
        found = "" if self.stated else recipe.account_of(finding)
        warnings += summary.warnings
        return Outcome(pair.input, State.WRITTEN, found, tuple(warnings), summary.notes)


def check_codec(encoding: Encoding) -> None:
    """Once, and not for each video."""
    if encoding.codec:
        with needs("av", "working on video"):
            from acutance.files.video.writing._encoders import video_codec
        video_codec(encoding.codec)
    if encoding.pixel_format:
        with needs("av", "working on video"):
            from acutance.files.video._pixel_formats import named
        named(encoding.pixel_format)


def _fitted(encoding: Encoding, pair: Pair) -> Encoding:
    """The options for a batch's videos are not held against its stills, or uncompressed video."""
    check_input(pair.input)
    if is_still_job(*pair):
        return encoding.without(FOR_VIDEO)
    return encoding.without() if container_for(pair.output) is Y4M else encoding

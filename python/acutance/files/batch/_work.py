"""What a worker does to one file of a batch."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from acutance._imports import needs
from acutance.files._job import Encoding, Job, no_progress
from acutance.files._operations import Operation
from acutance.files._paths import check_input
from acutance.files._process import run
from acutance.files.batch._outcome import Outcome, Pair, State
from acutance.files.stills._formats import is_still_job
from acutance.files.video._containers import Y4M, container_for

if TYPE_CHECKING:
    from acutance.files._finding import Finding
    from acutance.files._recipe import Recipe


@dataclass(frozen=True)
class Sharpening:
    operation: Operation
    encoding: Encoding

    def __call__(self, pair: Pair, overwrite: bool) -> Outcome:
        encoding = _fitted(self.encoding, pair)
        summary = run(Job(*pair, self.operation, encoding, overwrite, no_progress))
        return Outcome(pair.input, State.WRITTEN, warnings=summary.warnings)


@dataclass(frozen=True)
class Restoring:
    recipe: "Recipe"
    stated: "Finding | None"  # or else each file's own blur is found

    def __call__(self, pair: Pair, overwrite: bool) -> Outcome:
        recipe = replace(self.recipe, encoding=_fitted(self.recipe.encoding, pair))
        finding = self.stated or recipe.finding(recipe.samples(pair.input))
        warnings = recipe.warnings_about(finding)
        summary = recipe.run(finding, *pair, overwrite=overwrite, progress=no_progress)
        found = "" if self.stated else recipe.account_of(finding)
        return Outcome(pair.input, State.WRITTEN, found, (*warnings, *summary.warnings))


def check_codec(encoding: Encoding) -> None:
    """Once, and not for each video."""
    if encoding.codec:
        with needs("av", "working on video"):
            from acutance.files.video.writing._encoders import video_codec
        video_codec(encoding.codec)


def _fitted(encoding: Encoding, pair: Pair) -> Encoding:
    """The options for a batch's videos are not held against its stills, or uncompressed video."""
    check_input(pair.input)
    if is_still_job(*pair):
        encoding = replace(encoding, start=None, duration=None)
    elif container_for(pair.output) is not Y4M:
        return encoding
    return replace(encoding, codec=None, crf=None, preset=None)

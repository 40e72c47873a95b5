"""What a worker does to one file of a batch."""

from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from acutance._imports import needs
from acutance.files._job import Job, OnWhole, Progress
from acutance.files._operations import Calling, Operation
from acutance.files._process import run
from acutance.files.batch._digest import digest_of
from acutance.files.batch._outcome import Outcome, Pair, State
from acutance.media.encoding import FOR_VIDEO, Encoding
from acutance.media.inputs import Input
from acutance.media.still_formats import BY_SUFFIX
from acutance.media.video.containers import Y4M, container_for

if TYPE_CHECKING:
    from acutance.files._finding import Finding
    from acutance.files._recipe import Recipe


@dataclass(frozen=True)
class Sharpening:
    operation: Operation
    encoding: Encoding
    _digest: str = field(init=False)

    def __post_init__(self) -> None:
        """Before any call, in which a function may change the values that it can see."""
        work = self.operation
        digest = digest_of(work.function if isinstance(work, Calling) else work.text)
        object.__setattr__(self, "_digest", digest)

    def settings_for(self, pair: Pair) -> str:
        return digest_of(self._digest, _options_for(pair, self.encoding))

    def __call__(
        self, pair: Pair, overwrite: bool, progress: Progress, on_whole: OnWhole | None
    ) -> Outcome:
        input = Input(pair.input)
        encoding = _fitted(self.encoding, input, pair.output)
        job = Job(input, pair.output, self.operation, encoding, overwrite, progress)
        summary = run(replace(job, on_whole=on_whole))
        return Outcome(pair.input, State.WRITTEN, "", summary.warnings, summary.notes)


@dataclass(frozen=True)
class Restoring:
    recipe: "Recipe"
    stated: "Finding | None"  # or else each file's own blur is found

    def settings_for(self, pair: Pair) -> str:
        recipe = self.recipe
        blur = self.stated.applied if self.stated else (recipe.edge, recipe.kind, recipe.angle)
        options = _options_for(pair, recipe.encoding)
        return digest_of(blur, recipe.region, asdict(recipe.settings), options)

    def __call__(
        self, pair: Pair, overwrite: bool, progress: Progress, on_whole: OnWhole | None
    ) -> Outcome:
        encoding = _fitted(self.recipe.encoding, Input(pair.input), pair.output)
        recipe = replace(self.recipe, encoding=encoding)
        finding = self.stated or recipe.finding(recipe.samples(pair.input))
        warnings = recipe.warnings_about(finding)
        summary = recipe.run(
            finding, *pair, overwrite=overwrite, progress=progress, on_whole=on_whole
        )
        found = "" if self.stated else recipe.account_of(finding)
        warnings += summary.warnings
        return Outcome(pair.input, State.WRITTEN, found, tuple(warnings), summary.notes)


def check_codec(encoding: Encoding) -> None:
    """Once, and not for each video."""
    if encoding.codec:
        with needs("av", "working on video"):
            from acutance.media.video.writing.encoders import video_codec
        video_codec(encoding.codec)
    if encoding.pixel_format:
        with needs("av", "working on video"):
            from acutance.media.video.pixel_formats import named
        named(encoding.pixel_format)


def _options_for(pair: Pair, encoding: Encoding) -> dict[str, str]:
    """Only those that were given, so that a release with a new one does not redo everything."""
    if pair.output.suffix.lower() in BY_SUFFIX:
        encoding = encoding.without(FOR_VIDEO)
    given = encoding.given([each.name for each in fields(encoding)])
    return {name: str(getattr(encoding, name)) for name in sorted(given)}


def _fitted(encoding: Encoding, input: Input, output: Path) -> Encoding:
    """The options for a batch's videos are not held against its stills, or uncompressed video."""
    if input.checked().stays_still_in(output):
        return encoding.without(FOR_VIDEO)
    return encoding.without() if container_for(output) is Y4M else encoding

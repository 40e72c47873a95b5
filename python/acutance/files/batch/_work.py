"""What a worker does to one file of a batch."""

from dataclasses import asdict, dataclass, field, fields, replace
from typing import TYPE_CHECKING

from acutance._imports import needs
from acutance.files._encoding import FOR_VIDEO, Encoding
from acutance.files._job import Job, OnWhole, Progress
from acutance.files._kinds import is_still_job
from acutance.files._operations import Calling, Operation
from acutance.files._paths import check_input
from acutance.files._process import run
from acutance.files.batch._digest import digest_of
from acutance.files.batch._outcome import Outcome, Pair, State
from acutance.files.stills._formats import BY_SUFFIX
from acutance.files.video._containers import Y4M, container_for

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
        encoding = _fitted(self.encoding, pair)
        summary = run(Job(*pair, self.operation, encoding, overwrite, progress, on_whole=on_whole))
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
        recipe = replace(self.recipe, encoding=_fitted(self.recipe.encoding, pair))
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
            from acutance.files.video.writing._encoders import video_codec
        video_codec(encoding.codec)
    if encoding.pixel_format:
        with needs("av", "working on video"):
            from acutance.files.video._pixel_formats import named
        named(encoding.pixel_format)


def _options_for(pair: Pair, encoding: Encoding) -> dict[str, str]:
    """Only those that were given, so that a release with a new one does not redo everything."""
    if pair.output.suffix.lower() in BY_SUFFIX:
        encoding = encoding.without(FOR_VIDEO)
    given = encoding.given([each.name for each in fields(encoding)])
    return {name: str(getattr(encoding, name)) for name in sorted(given)}


def _fitted(encoding: Encoding, pair: Pair) -> Encoding:
    """The options for a batch's videos are not held against its stills, or uncompressed video."""
    check_input(pair.input)
    if is_still_job(*pair):
        return encoding.without(FOR_VIDEO)
    return encoding.without() if container_for(pair.output) is Y4M else encoding

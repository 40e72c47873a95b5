"""`acutance restore --guide`: one picture, what its page may ask of it, and saving the result."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from pathlib import Path

from acutance._arguments import refuse_options, whole_number
from acutance._errors import ArgumentError
from acutance.files import Finding, Recipe, Sample, first_telling
from acutance.measure._internal import Box, checked_box
from acutance.media.paths import quoted
from acutance.media.sequences import ImageSequence
from acutance.psf._internal import UNSURE, Model
from acutance.restore._internal import Settings
from acutance.web._background import Background, Update
from acutance.web._pictures import Encoded
from acutance.web._report import write_report
from acutance.web._saving import Json, Saving
from acutance.web._views import Views, kernel_shown

_MOST_ITERATIONS = 300  # for a preview
_DRAFT_FROM = 2_000_000  # pixels; a larger picture is worth a quick version first


@dataclass(frozen=True)
class Files:
    """The page never names a file: these are all that it can have read or written."""

    input: Path
    output: Path
    kernel: Path
    report: Path | None
    overwrite: bool


def _check_iterations(recipe: Recipe) -> None:
    if (recipe.settings.iterations or 0) > _MOST_ITERATIONS:
        raise ArgumentError(f"the guide takes {_MOST_ITERATIONS} iterations at most")


def _in_plain_words(finding: Finding) -> str:
    found, steps = finding.estimate, "Try the steps below."
    if not finding.fits:
        return f"The picture is blurred, but no way to undo that was found. {steps}"
    if found is None:
        return finding.sentence
    if not finding.is_blurred:
        return f"Found {finding.in_words}, so nothing is undone. {steps}"
    doubt = " This is unsure, so look closely." * (found.confidence < UNSURE)
    each = " Each frame's own shake is undone when you save." * finding.changes
    return f"Found {finding.in_words}.{doubt}{each}"


class Guide:
    def __init__(self, files: Files, samples: Sequence[Sample], start: Recipe) -> None:
        self._files, self._start = files, start
        _check_iterations(start)
        self._views = Views(samples[first_telling(samples)])
        self._finding: Callable[[Recipe], Finding]
        self._finding = lru_cache(16)(lambda blur: blur.finding(samples))
        self._searching = threading.Lock()
        self._spectrum = lru_cache(4)(self._views.spectrum)
        if start.psf or start.edge or start.region:  # a mistake in those is for the terminal
            self._found(start)
        self.saving = Saving(files.output, self._save, overwrite=files.overwrite)
        self.before = self._views.original()
        self.after: Encoded | None = None  # the latest that the page was told of
        self._whole = Background[Recipe, Finding](self._restore, "Looking for the blur…", start)
        self._whole.order(start)

    def start(self) -> Json:
        """A page that is loaded again goes on where it was."""
        views, files, latest = self._views, self._files, self._whole.state.recipe
        recipe = asdict(latest)
        del recipe["encoding"]
        return {
            "name": quoted(Path(files.input.name))[1:-1],
            "size": (views.width, views.height),
            "overview": views.overview(),
            "middle": views.most_detailed(latest.region),
            "recipe": recipe,
            "is_saved": latest == self.saving.saved,
            "is_one_file": ImageSequence.written_for(files.input, files.output) is None,
            "saves": self.saving.promise,
        }

    def order_result(self, request: Json) -> Json:
        recipe = self._recipe_in(request)
        _check_iterations(recipe)
        self._whole.order(recipe)
        return self.result()

    def result(self) -> Json:
        state = self._whole.state
        self.after = state.picture or self.after
        answer = state.for_page()
        if finding := state.finding:
            answer |= {
                "finding": _in_plain_words(finding),
                "fits": finding.fits,
                "is_blurred": finding.is_blurred,
                "command": self._command(state.recipe, finding),
            }
        return answer

    def preview(self, request: Json) -> Json:
        recipe, views = self._recipe_in(request), self._views
        _check_iterations(recipe)
        middle = request.get("middle")
        if not isinstance(middle, list) or len(middle) != 2:
            raise ArgumentError("middle must be [x, y]")
        x, y = (whole_number("middle", each, -(2**20), 2**20) for each in middle)
        finding = self._found(recipe)
        trial = views.trial(recipe, finding.applied, (x, y))
        return {
            "finding": finding.sentence,
            "fits": finding.fits,
            "model": finding.model and {"name": finding.model.name, **finding.model.sizes},
            "kernel": kernel_shown(finding.applied),
            "shake": finding.is_shake,
            "crop": trial.box,
            "before": views.shown(trial.before),
            "after": views.shown(trial.after),
            "restored_spectrum": views.spectrum_of(trial.after),
            "spectrum": self._spectrum(recipe.region) if request.get("spectrum") else None,
            "settings": asdict(trial.settings),
            "command": self._command(recipe, finding),
        }

    def order_save(self, request: Json) -> Json:
        recipe = self._recipe_in(request)
        if not self._found(recipe).fits:
            raise ArgumentError('no kernel was found for this blur: see "Not right?" first')
        return self.saving.order(recipe)

    def close(self) -> None:
        self._whole.close()

    def _restore(self, recipe: Recipe, update: Update) -> None:
        finding = self._found(recipe)
        update(finding=finding)
        if not finding.is_blurred:
            return

        def progress(done: int, total: int) -> None:
            update(share=done / total)

        update(doing="Restoring…")
        views = self._views
        width, height = recipe.region[2:] if recipe.region else (views.width, views.height)
        if width * height > _DRAFT_FROM and recipe.settings.method != "wiener":
            usual = recipe.settings
            quick = Settings("wiener", usual.noise, usual.strength, usual.light, usual.sparkle)
            draft = views.restored(replace(recipe, settings=quick), finding.applied, progress)
            update(picture=draft, share=None, doing="This is a draft. Refining it…")
        update(picture=views.restored(recipe, finding.applied, progress))

    def _save(self, recipe: Recipe) -> tuple[str, str]:
        files, finding, saving = self._files, self._found(recipe), self.saving
        summary = recipe.run(
            finding,
            files.input,
            files.output,
            overwrite=saving.may_replace(files.output),
            progress=saving.progress,
        )
        saving.written.add(files.output)
        unkept = finding.save(
            files.kernel, overwrite=saving.may_replace(files.kernel), input=files.input
        )
        saving.written.add(files.kernel)
        if report := files.report:
            write_report(
                report,
                self._views,
                recipe,
                finding,
                input=files.input,
                output=files.output,
                overwrite=saving.may_replace(report),
            )
            saving.written.add(report)
        names = ", ".join(quoted(each) for each in (files.output, files.kernel, report) if each)
        warnings = (f"Warning: {each}" for each in (*summary.warnings, *unkept))
        return "\n".join([*warnings, f"Wrote {names}"]), self._command(recipe, finding)

    def _found(self, recipe: Recipe) -> Finding:
        with self._searching:  # or else the page and the background would both search
            return self._finding(replace(recipe, settings=Settings()))

    def _command(self, recipe: Recipe, finding: Finding) -> str:
        is_estimated = recipe.psf is None and recipe.edge is None
        if is_estimated and finding.psf:
            recipe = replace(recipe, psf=finding.psf, kind=None)
        return self.saving.repeating(recipe.command(self._files.input, self._files.output))

    def _recipe_in(self, request: Json) -> Recipe:
        match request.get("recipe"):
            case {
                "psf": str() | None as text,
                "edge": edge,
                "kind": kind,
                "angle": int() | float() | None as angle,
                "region": region,
                "settings": dict(settings),
            }:
                if text is not None and text != self._start.psf:
                    text = Model.parse(text).text
                refuse_options(settings, [each.name for each in fields(Settings)])
                edge, region = self._box(edge, "edge"), self._box(region, "region")
                chosen = Settings(**settings)
                return Recipe(text, edge, kind, angle, region, chosen, self._start.encoding)
        raise ArgumentError("the request holds no recipe")

    def _box(self, box: Sequence[int] | None, name: str) -> Box | None:
        size = self._views.width, self._views.height
        return None if box is None else checked_box(box, *size, 1, name)

"""`acutance restore --guide`: one picture, what its page may ask of it, and saving the result."""

import queue
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from pathlib import Path

from acutance._arguments import refuse_options, whole_number
from acutance._errors import AcutanceError, ArgumentError
from acutance.files import Finding, Recipe, Sample, first_telling
from acutance.measure._internal import Box, checked_box
from acutance.media.paths import quoted
from acutance.media.sequences import ImageSequence
from acutance.psf._internal import UNSURE, Model
from acutance.restore._internal import Settings
from acutance.web._report import write_report
from acutance.web._views import Encoded, Views, kernel_shown
from acutance.web._whole_result import WholeResult

Json = dict[str, object]

_MOST_ITERATIONS = 300  # for a preview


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
        self._orders: queue.SimpleQueue[Recipe | None] = queue.SimpleQueue()
        self._written: set[Path] = set()
        self._saved: Recipe | None = None
        self.saving: Json = {}
        self.before = self._views.original()
        self.after: Encoded | None = None  # the latest that the page was told of
        self._whole = WholeResult(self._views, self._found, start)

    @property
    def saved_file(self) -> Path | None:
        output = self._files.output
        return output if output in self._written and output.is_file() else None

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
            "is_saved": latest == self._saved,
            "is_one_file": ImageSequence.written_for(files.input, files.output) is None,
            "saves": f"Saving writes {quoted(files.output)}, and never changes the original.",
        }

    def order_result(self, request: Json) -> Json:
        recipe = self._recipe_in(request)
        _check_iterations(recipe)
        self._whole.order(recipe)
        return self.result()

    def result(self) -> Json:
        state = self._whole.state
        self.after = state.picture or self.after
        answer: Json = {"doing": state.doing, "share": state.share, "problem": state.problem}
        answer["picture"] = state.picture and state.picture.digest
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
        if self.saving.get("busy"):
            raise ArgumentError("it is being saved already")
        self.saving = {"busy": True, "share": 0}
        self._orders.put(recipe)
        return self.saving

    def order_end(self, _: Json) -> Json:
        self._orders.put(None)
        return {}

    def close(self) -> None:
        self._whole.close()

    def work(self, tell: Callable[[str], None]) -> None:
        """Saves until the page ends it. On the main thread, Ctrl-C leaves no draft behind."""
        while recipe := self._next_order():
            try:
                message = self._save(recipe)
            except (AcutanceError, MemoryError) as error:
                self.saving = {"problem": str(error) or "there is not enough memory"}
            else:
                command, self._saved = self._command(recipe, self._found(recipe)), recipe
                tell(f"{message}\nTo repeat it:\n{command}")
                self.saving = {"message": message, "command": command}

    def _next_order(self) -> Recipe | None:
        while True:
            with suppress(queue.Empty):  # on Windows, Ctrl-C does not end a wait
                return self._orders.get(timeout=0.2)

    def _save(self, recipe: Recipe) -> str:
        files, finding = self._files, self._found(recipe)

        def progress(done: int, total: int | None) -> None:
            self.saving = {"busy": True, "share": total and done / total}

        def may_replace(path: Path) -> bool:
            return files.overwrite or path in self._written

        summary = recipe.run(
            finding,
            files.input,
            files.output,
            overwrite=may_replace(files.output),
            progress=progress,
        )
        self._written.add(files.output)
        unkept = finding.save(files.kernel, overwrite=may_replace(files.kernel), input=files.input)
        self._written.add(files.kernel)
        if report := files.report:
            write_report(
                report,
                self._views,
                recipe,
                finding,
                input=files.input,
                output=files.output,
                overwrite=may_replace(report),
            )
            self._written.add(report)
        names = ", ".join(quoted(each) for each in (files.output, files.kernel, report) if each)
        warnings = (f"Warning: {each}" for each in (*summary.warnings, *unkept))
        return "\n".join([*warnings, f"Wrote {names}"])

    def _found(self, recipe: Recipe) -> Finding:
        with self._searching:  # or else the page and the background would both search
            return self._finding(replace(recipe, settings=Settings()))

    def _command(self, recipe: Recipe, finding: Finding) -> str:
        is_estimated = recipe.psf is None and recipe.edge is None
        if is_estimated and finding.fits and finding.model and not finding.changes:
            recipe = replace(recipe, psf=finding.model.text, kind=None)
        replaces = self._files.overwrite or self._files.output in self._written
        command = recipe.command(self._files.input, self._files.output)
        return f"{command} --overwrite" if replaces else command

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

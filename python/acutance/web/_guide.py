"""`acutance restore --guide`: one picture, what its page may ask of it, and saving the result."""

import asyncio
import queue
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from acutance._arguments import refuse_options, whole_number
from acutance._errors import AcutanceError, ArgumentError
from acutance.files import Finding, Recipe, Sample, first_telling, quoted
from acutance.measure._internal import Box, checked_box
from acutance.psf._internal import Model
from acutance.restore._internal import Settings
from acutance.web._page import PRIVATE, json_body, page
from acutance.web._report import write_report
from acutance.web._views import Views, kernel_shown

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


class Guide:
    def __init__(self, files: Files, samples: Sequence[Sample], start: Recipe) -> None:
        self._files, self._start = files, start
        _check_iterations(start)
        self._views = Views(samples[first_telling(samples)])
        self._finding: Callable[[Recipe], Finding]
        self._finding = lru_cache(16)(lambda blur: blur.finding(samples))
        self._spectrum = lru_cache(4)(self._views.spectrum)
        self._found(start)
        self._orders: queue.SimpleQueue[Recipe | None] = queue.SimpleQueue()
        self._written: set[Path] = set()
        self.saving: Json = {}

    def start(self) -> Json:
        views, recipe = self._views, asdict(self._start)
        del recipe["encoding"]
        return {
            "name": quoted(Path(self._files.input.name)),
            "size": (views.width, views.height),
            "overview": views.overview(),
            "middle": views.most_detailed(self._start.region),
            "recipe": recipe,
            "saves": f"{quoted(self._files.output)} and the kernel in {quoted(self._files.kernel)}",
        }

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
            "command": self._command(recipe),
        }

    def order_save(self, request: Json) -> Json:
        recipe = self._recipe_in(request)
        if not self._found(recipe).fits:
            raise ArgumentError(
                "no kernel was found for this blur: box an edge, or set the contours first"
            )
        if self.saving.get("busy"):
            raise ArgumentError("it is being saved already")
        self.saving = {"busy": True, "share": 0}
        self._orders.put(recipe)
        return self.saving

    def order_end(self, _: Json) -> Json:
        self._orders.put(None)
        return {}

    def work(self, tell: Callable[[str], None]) -> None:
        """Saves until the page ends it. On the main thread, Ctrl-C leaves no draft behind."""
        while recipe := self._orders.get():
            try:
                message = self._save(recipe)
            except (AcutanceError, MemoryError) as error:
                self.saving = {"problem": str(error) or "there is not enough memory"}
            else:
                tell(f"{message}\nTo repeat it:\n{self._command(recipe)}")
                self.saving = {"message": message, "command": self._command(recipe)}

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
        unkept = finding.save(files.kernel, overwrite=may_replace(files.kernel))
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
        return self._finding(replace(recipe, settings=Settings()))

    def _command(self, recipe: Recipe) -> str:
        finding = self._found(recipe)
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


def routes_of(guide: Guide) -> list[Route]:
    """They are the page's own, and not for programs."""
    document = page("guide")
    in_turn = asyncio.Lock()  # so that many requests take no more memory than one

    async def home(_: Request) -> Response:
        return document

    async def saving(_: Request) -> Response:
        return JSONResponse(guide.saving, headers=PRIVATE)

    def posted(path: str, answer: Callable[[Json], Json]) -> Route:
        async def respond(request: Request) -> Response:
            body = await json_body(request)
            if not isinstance(body, dict):
                raise HTTPException(400, "Send a JSON object.")
            try:
                async with in_turn:
                    return JSONResponse(await run_in_threadpool(answer, body), headers=PRIVATE)
            except AcutanceError as error:
                raise HTTPException(400, str(error)) from error

        return Route(path, respond, methods=["POST"])

    return [
        Route("/", home),
        Route("/page/saving", saving),
        posted("/page/start", lambda _: guide.start()),
        posted("/page/preview", guide.preview),
        posted("/page/save", guide.order_save),
        posted("/page/end", guide.order_end),
    ]

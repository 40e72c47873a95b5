"""What `acutance restore` does to one file: at once, or through the guide."""

import os
import sys
import threading
import webbrowser
from contextlib import closing
from dataclasses import dataclass
from itertools import combinations, count
from pathlib import Path
from typing import Self

from acutance._errors import ArgumentError
from acutance._imports import needs
from acutance.cli._reporting import file_job, tell
from acutance.files import (
    Recipe,
    Sample,
    Workers,
    check_formats,
    check_kernel_format,
    first_telling,
    path_or_pipe,
)
from acutance.media.inputs import Input
from acutance.media.paths import as_path, quoted, real_path
from acutance.media.sequences import check_target
from acutance.web import Views, write_report


@dataclass(frozen=True)
class RestoreRequest:
    recipe: Recipe
    input: Path | None  # None is a pipe
    output: Path | None
    kernel: Path | None
    report: Path | None
    overwrite: bool

    @classmethod
    def of(
        cls,
        recipe: Recipe,
        input: str,
        output: str | None,
        kernel: str | None,
        report: str | None,
        *,
        overwrite: bool,
        guide: bool,
    ) -> Self:
        """Every file is checked before any work is done."""
        source = path_or_pipe("input", input)
        if source is None and (guide or report is not None or recipe.psf is None):
            raise ArgumentError("a pipe can be read only once: give --psf, and no report or guide")
        if source is not None:
            Input(source).checked()
        if output is not None:
            target = path_or_pipe("output", output)
        elif guide and source:
            target = _unused(source.with_stem(f"{source.stem}-restored"))
        else:
            raise ArgumentError("name the output with -o FILE, or use --guide")
        kernel_file = None if kernel is None else as_path("--save-psf", kernel)
        if guide and target and not kernel_file:
            kernel_file = _unused(target.with_name(f"{target.stem}-psf.npy"))
        report_file = None if report is None else as_path("--report", report)
        request = cls(recipe, source, target, kernel_file, report_file, overwrite)
        request._check_targets()
        return request

    def restore(self, workers: Workers | None) -> None:
        recipe = self.recipe
        samples = self._samples() if recipe.psf is None or recipe.region or self.report else []
        finding = recipe.finding(samples)
        if self.report and self.input:
            write_report(
                self.report,
                Views(samples[first_telling(samples)]),
                recipe,
                finding,
                input=self.input,
                output=self.output or Path("-"),
                overwrite=self.overwrite,
            )
            tell(f"Wrote {quoted(self.report)}")
        del samples
        warnings = recipe.warnings_about(finding)
        if finding.estimate:
            tell("\nWarning: ".join([recipe.account_of(finding), *warnings]))
        with file_job("Restoring", self.input, self.output) as job:
            job.summary = recipe.run(
                finding,
                self.input,
                self.output,
                overwrite=self.overwrite,
                progress=job.progress,
                workers=workers,
            )
        if self.kernel:
            warnings = finding.save(self.kernel, overwrite=self.overwrite, input=self.input)
            tell("\nWarning: ".join([f"Wrote {quoted(self.kernel)}", *warnings]))

    def guide(self, address: str | None) -> None:
        if not (self.input and self.output and self.kernel):
            raise ArgumentError("the guide saves to a file, not to a pipe")
        with needs("starlette uvicorn", "the guide"):
            from acutance.web import Files, Guide, Http, routes_of

        files = Files(self.input, self.output, self.kernel, self.report, self.overwrite)
        with closing(Http(address or "0")) as http:
            guide = Guide(files, self._samples(), self.recipe)
            http.start(routes_of(guide))
            try:
                tell(f"Guide: {http.url('/')}\nIt runs until you press Finish there, or Ctrl-C.")
                _show(http.invitation())
                guide.work(tell)
            finally:
                guide.close()
                http.stop()

    def _samples(self) -> list[Sample]:
        return [] if self.input is None else self.recipe.samples(self.input)

    def _check_targets(self) -> None:
        outputs = [each for each in (self.output, self.kernel, self.report) if each]
        for one, other in combinations(outputs, 2):
            if real_path(one) == real_path(other):
                raise ArgumentError(f"two outputs are both named {quoted(one)}")
        if self.kernel:
            check_kernel_format(self.kernel)
        if self.input and self.output:
            check_formats(self.input, self.output)
        for input in self.input, self.recipe.kernel_file:
            for output in outputs:
                check_target(output, overwrite=self.overwrite, input=input)


def _unused(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(each for each in names if not os.path.lexists(each))


def _show(url: str) -> None:
    # Without a desktop, a text browser would take over the terminal.
    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys():
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

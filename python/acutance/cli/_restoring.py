"""What `acutance restore` does to one file: at once, or through the guide."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from acutance._errors import ArgumentError
from acutance._imports import needs
from acutance.cli._guiding import run_guide, unused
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
from acutance.media.paths import as_path, check_apart, quoted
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
            target = unused(source.with_stem(f"{source.stem}-restored"))
        else:
            raise ArgumentError("name the output with -o FILE, or use --guide")
        kernel_file = None if kernel is None else as_path("--save-psf", kernel)
        if guide and target and not kernel_file:
            kernel_file = unused(target.with_name(f"{target.stem}-psf.npy"))
        report_file = None if report is None else as_path("--report", report)
        request = cls(recipe, source, target, kernel_file, report_file, overwrite)
        request._check_targets()
        return request

    def restore(self, workers: Workers | None) -> None:
        recipe, started = self.recipe, time.monotonic()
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
        with file_job("Restoring", self.input, self.output, started) as job:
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
            from acutance.web import Files, Guide, routes_of

        files = Files(self.input, self.output, self.kernel, self.report, self.overwrite)
        run_guide(address, lambda: Guide(files, self._samples(), self.recipe), routes_of)

    def _samples(self) -> list[Sample]:
        return [] if self.input is None else self.recipe.samples(self.input)

    def _check_targets(self) -> None:
        outputs = [each for each in (self.output, self.kernel, self.report) if each]
        check_apart(outputs)
        if self.kernel:
            check_kernel_format(self.kernel)
        if self.input and self.output:
            check_formats(self.input, self.output)
        for input in self.input, self.recipe.kernel_file:
            for output in outputs:
                check_target(output, overwrite=self.overwrite, input=input)

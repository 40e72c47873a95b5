"""What `acutance fuse` does: at once, or through the guide."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from acutance._errors import ArgumentError
from acutance._imports import needs
from acutance.cli._bars import progress_bar
from acutance.cli._guiding import run_guide, unused
from acutance.cli._reporting import tell, tell_of
from acutance.files import FusionRecipe
from acutance.media.inputs import Input
from acutance.media.paths import as_path, check_apart, check_output, quoted
from acutance.media.sequences import ImageSequence
from acutance.media.still_formats import format_for
from acutance.media.stills.codecs import codec_of


@dataclass(frozen=True)
class FuseRequest:
    recipe: FusionRecipe
    output: Path
    report: Path | None
    overwrite: bool

    @classmethod
    def of(
        cls,
        recipe: FusionRecipe,
        output: str | None,
        report: str | None,
        *,
        overwrite: bool,
        guide: bool,
    ) -> Self:
        """Every file is checked before any work is done."""
        files = [file for each in recipe.inputs for file in Input(each).checked().files]
        if output is not None:
            still = as_path("output", output)
        elif guide:
            still = unused(files[0].with_name(f"{files[0].stem}-fused.png"))
        else:
            raise ArgumentError("name the still with -o FILE, or use --guide")
        if ImageSequence.written_for(files[0], still):
            raise ArgumentError("the output is one still, so its name takes no number")
        codec_of(format_for(still))
        report_file = None if report is None else as_path("--report", report)
        check_apart(outputs := [each for each in (still, report_file) if each])
        for each in outputs:
            for file in files if each.exists() else files[:1]:
                check_output(each, overwrite=overwrite, input=file)
        return cls(recipe, still, report_file, overwrite)

    def fuse(self) -> None:
        recipe, started = self.recipe, time.monotonic()
        with progress_bar("Fusing") as progress:
            fused = recipe.fused(progress)
        tell(fused.sentence)
        tell_of(recipe.save(fused, self.output, overwrite=self.overwrite))
        seconds = time.monotonic() - started
        tell("Wrote {}: {}x{} in {:.1f} s".format(quoted(self.output), *fused.size, seconds))
        if self.report:
            from acutance.web import write_fusion_report

            write_fusion_report(self.report, recipe, fused, self.output, overwrite=self.overwrite)
            tell(f"Wrote {quoted(self.report)}")

    def guide(self, address: str | None) -> None:
        with needs("starlette uvicorn", "the guide"):
            from acutance.web import FusionGuide, fusion_routes_of

        run_guide(
            address,
            lambda: FusionGuide(self.recipe, self.output, self.report, overwrite=self.overwrite),
            fusion_routes_of,
        )

"""The evidence for a restoration, as one HTML file."""

import html
from pathlib import Path
from string import Template

from acutance._settings_text import spelt
from acutance.files import Finding, Recipe
from acutance.media.drafts import whole_or_nothing
from acutance.media.paths import writing
from acutance.media.sequences import files_of
from acutance.psf._internal import Model
from acutance.restore._internal import METHODS
from acutance.web._assets import CONTOURS, asset
from acutance.web._views import Views, kernel_shown

_OF_A_MODEL = "Blur leaves dark rings or lines. Where the model is right, its contours lie on them."
_OF_SHAKE = "Shake leaves dark bands that bend and break, which no model's contours follow."


def write_report(
    path: Path,
    views: Views,
    recipe: Recipe,
    finding: Finding,
    *,
    input: Path,
    output: Path,
    overwrite: bool,
) -> None:
    trial = views.trial(recipe, finding.applied, views.most_detailed(recipe.region))
    settings = trial.settings
    used = ("noise", "strength", *METHODS[settings.method])
    numbers = (f"{name} {spelt(round(getattr(settings, name), 3))}" for name in used)
    contours = contours_for(finding.model)
    texts = {
        "name": input.name,
        "finding": finding.sentence,
        "settings": f"{settings.method}, in {settings.light} light: {', '.join(numbers)}",
        "command": recipe.command(input, output),
        "size": f"0 0 {views.width} {views.height}",
        "overview": views.overview(),
        "spectrum": views.spectrum(recipe.region),
        "kernel": kernel_shown(finding.applied),
        "kernel_name": "the kernel" if finding.kernels is None else "each region's kernel",
        "kernel_size": "{1}x{0}".format(*finding.applied.shape[-2:]),
        "spectrum_note": _OF_SHAKE if finding.is_shake else _OF_A_MODEL,
        "before": views.shown(trial.before),
        "after": views.shown(trial.after),
        "restored_spectrum": views.spectrum_of(trial.after),
        **contours,
    }
    boxes = {"crop": trial.box, "edge": recipe.edge, "region": recipe.region}
    document = Template(asset("report.html")).substitute(
        {name: html.escape(text) for name, text in texts.items()},
        style=asset("common.css") + asset("sheet.css"),
        contours=CONTOURS,
        boxes="".join(
            '<rect class="{}" x="{}" y="{}" width="{}" height="{}"/>'.format(name, *box)
            for name, box in boxes.items()
            if box
        ),
    )
    with (
        whole_or_nothing(path, overwrite=overwrite, inputs=files_of(input)) as draft,
        writing(path),
    ):
        draft.write_text(document, "utf-8", "replace")


def contours_for(model: Model | None) -> dict[str, str]:
    """Which contours to show, how to lay them, and the part of the spectrum that holds them."""
    if model is None:
        return {"model": "", "transform": "", "view": "-0.5 -0.5 1 1"}
    sizes = model.sizes
    size = sizes.get("length") or sizes.get("sigma") or sizes["radius"] + sizes.get("fringe", 0) / 2
    half = min({"motion": 6, "disc": 2.8, "gaussian": 1}[model.name] / size, 0.5)
    return {
        "model": model.name,
        "transform": f"rotate({-sizes.get('angle', 0):g}) scale({1 / size:g})",
        "view": f"{-half:g} {-half:g} {2 * half:g} {2 * half:g}",
    }

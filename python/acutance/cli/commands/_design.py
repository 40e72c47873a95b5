"""acutance design"""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from acutance._arguments import number
from acutance.cli._help import Help
from acutance.cli._options import AsJson, Overwrite
from acutance.cli._plots import checked_plot, design_figure, save_plot

if TYPE_CHECKING:
    from acutance.design._internal import Candidate


HELP = Help(
    {
        "For a blur of 1.5 pixels": "design --blur 1.5",
        "With less halo, and a plot": "design --blur 1.5 --max-overshoot 0.05 --plot designs.png",
    },
    {
        "What to design for": "--blur --max-noise-gain --max-overshoot",
        "Output": "--plot --json --overwrite",
    },
)


def design(
    blur: Annotated[
        float,
        typer.Option(metavar="SIGMA", help="The Gaussian blur, as `acutance measure` gives it."),
    ],
    max_noise_gain: Annotated[
        float, typer.Option(metavar="N", help="The most that the chosen filter may multiply noise.")
    ] = 5,
    max_overshoot: Annotated[
        float, typer.Option(metavar="N", help="Its largest halo, as a share of an edge's height.")
    ] = 0.1,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the responses: .png, .svg or .pdf.")
    ] = None,
    as_json: AsJson = False,
    overwrite: Overwrite = False,
) -> None:
    """Compare the filters that undo a known blur, and choose one."""
    from acutance.design._internal import candidates_for, chosen
    from acutance.filters import MAX_BLUR

    number("--blur", blur, 0.1, MAX_BLUR)
    number("--max-noise-gain", max_noise_gain, 1)
    number("--max-overshoot", max_overshoot, 0)
    chart = checked_plot(plot, overwrite=overwrite, input=None)
    candidates = candidates_for(blur)
    best = chosen(candidates, max_noise_gain, max_overshoot)
    if as_json:
        found = {"blur": blur, "filter": best.filter.text, "candidates": [*map(_row, candidates)]}
        print(json.dumps(found, indent=2))
    else:
        print(f"For a blur of {blur:g} px:\n\n  {'':22}Slope  Overshoot  Noise gain  -f")
        for each in candidates:
            print(
                f"{'*' if each is best else ' '} {each.name:22}{each.step.slope:.3f}"
                f"{100 * each.step.overshoot:9.1f} %{each.noise_gain:12.3g}  {_typed(each)}"
            )
        print(
            f"\nThe steepest with a noise gain up to {max_noise_gain:g} and an overshoot up to "
            f"{100 * max_overshoot:g} %:\n-f {_typed(best)}"
        )
    if chart is not None:
        save_plot(design_figure(candidates, best, blur), chart, overwrite=overwrite)


def _typed(candidate: "Candidate") -> str:
    text = candidate.filter.text
    return f'"{text}"' if " " in text else text


def _row(candidate: "Candidate") -> dict[str, object]:
    criteria = "slope", "overshoot", "deviation", "q1", "q2"
    return {
        "name": candidate.name,
        "filter": candidate.filter.text,
        "noise_gain": round(candidate.noise_gain, 3),
        **{name: round(getattr(candidate.step, name), 4) for name in criteria},
    }

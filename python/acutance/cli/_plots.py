"""The figures of `--plot`, and their file."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from acutance._arguments import listed
from acutance._errors import AcutanceError, ArgumentError
from acutance._imports import needs
from acutance.cli._reporting import tell
from acutance.media.drafts import whole_or_nothing
from acutance.media.paths import as_path, check_output, quoted, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from acutance.cli._findings import Findings
    from acutance.design._internal import Candidate


_SUFFIXES = (".png", ".svg", ".pdf")


def checked_plot(name: str | None, *, overwrite: bool, input: Path | None) -> Path | None:
    """Before any work is done."""
    if name is None:
        return None
    path = as_path("--plot", name)
    with needs("matplotlib", "--plot"):
        import_module("matplotlib.figure")
    if path.suffix.lower() not in _SUFFIXES:
        raise ArgumentError(f"the plot {quoted(path)} must end in {listed(_SUFFIXES)}")
    check_output(path, overwrite=overwrite, input=input)
    return path


def save_plot(
    figure: "Figure", path: Path, *, overwrite: bool, inputs: Sequence[Path] = ()
) -> None:
    with whole_or_nothing(path, overwrite=overwrite, inputs=inputs) as draft, writing(path):
        figure.savefig(draft, format=path.suffix.lower()[1:])
    tell(f"Wrote {quoted(path)}")


def edge_figure(findings: "Findings") -> "Figure":
    """An edge, its profile and its MTF."""
    from acutance.measure._internal import Luma

    if (edge := findings.edge) is None:
        raise AcutanceError("there is no edge to plot: name a straight one with --edge X,Y,W,H")
    figure = _figure(12, 3.8)
    crop, profile, mtf = figure.subplots(1, 3)

    x, y, width, height = edge.box
    patch = Luma(findings.sample.pixels, findings.sample.bits)[y : y + height, x : x + width]
    crop.imshow(patch, "gray", vmin=0, vmax=255, extent=(x, x + width, y + height, y))
    crop.set_title(f"The edge, at {edge.angle:.1f}\N{DEGREE SIGN}")

    shown = min(max(2 / edge.mtf50, 6), edge.distances[-1])
    profile.plot(edge.distances, edge.profile)
    profile.set(
        title=f"Overshoot {100 * edge.overshoot:.0f} %",
        xlabel="Pixels from the edge",
        ylabel="Level",
        xlim=(-shown, shown),
    )

    mtf.plot(edge.frequencies, edge.mtf)
    mtf.plot([0, edge.mtf50, edge.mtf50], [0.5, 0.5, 0], ":", color="grey")
    mtf.set(
        title=f"MTF50 {edge.mtf50:.3f}",
        xlabel="Cycles a pixel",
        ylabel="Contrast kept",
        xlim=(0, max(0.5, 1.2 * edge.mtf50)),
        ylim=(0, None),
    )
    for axes in (profile, mtf):
        axes.grid(color="#eeeeee")
    return figure


def design_figure(candidates: list["Candidate"], best: "Candidate", blur: float) -> "Figure":
    """What each candidate makes of a step, of three bars and of each frequency."""
    import numpy as np

    from acutance.design import bar_response, frequency_response

    figure = _figure(14, 4.2)
    step, bars, contrast = figure.subplots(1, 3)
    frequencies = np.linspace(0, min(0.6 / blur, 0.5), 200)
    blurred = np.exp(-2 * (np.pi * blur * frequencies) ** 2)
    for index, each in enumerate(candidates):
        colour, width = f"C{index - 1}" if index else "black", 3 if each is best else 1
        line = "-" if index else "--"
        pattern = bar_response(each.filter, blur, 2 * blur)
        gain = frequency_response(each.filter, frequencies)
        label = f"{each.name} (chosen)" if each is best else each.name
        step.plot(each.step.distances, each.step.profile, line, c=colour, lw=width, label=label)
        bars.plot(pattern.distances, pattern.profile, line, c=colour, lw=width)
        contrast.plot(frequencies, blurred * gain, line, c=colour, lw=width)
    step.set(title="The top of a step", xlabel="Pixels", xlim=(0, 6 * blur), ylim=(0.5, None))
    bars.set(title=f"Three bars, {2 * blur:g} px wide", xlabel="Pixels")
    contrast.set(title="Contrast kept", xlabel="Cycles a pixel", xlim=(0, frequencies[-1]))
    for axes in step, bars, contrast:
        axes.grid(color="#eeeeee")
    figure.suptitle(f"After a blur of {blur:g} px and each filter")
    figure.legend(loc="outside right center", frameon=False)
    return figure


def _figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")

"""Draws an edge, its profile and its MTF."""

from matplotlib.figure import Figure

from acutance._errors import AcutanceError
from acutance.cli._findings import Findings
from acutance.measure._luma import Luma


def figure_of(findings: Findings) -> Figure:
    if (edge := findings.edge) is None:
        raise AcutanceError("there is no edge to plot: name a straight one with --edge X,Y,W,H")
    figure = Figure(figsize=(12, 3.8), layout="constrained")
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

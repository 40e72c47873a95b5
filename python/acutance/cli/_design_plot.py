"""Draws what each candidate makes of a step, of three bars and of each frequency."""

import numpy as np
from matplotlib.figure import Figure

from acutance.design import bar_response, frequency_response
from acutance.design._candidates import Candidate


def figure_of(candidates: list[Candidate], best: Candidate, blur: float) -> Figure:
    figure = Figure(figsize=(14, 4.2), layout="constrained")
    step, bars, contrast = figure.subplots(1, 3)
    frequencies = np.linspace(0, min(0.6 / blur, 0.5), 200)
    blurred = np.exp(-2 * (np.pi * blur * frequencies) ** 2)
    for index, each in enumerate(candidates):
        colour, width = f"C{index - 1}" if index else "black", 3 if each is best else 1
        line = "-" if index else "--"
        pattern = bar_response(each.filter, blur, 2 * blur)
        gain = frequency_response(each.filter, frequencies)
        label = each.name + " (chosen)" * (each is best)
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

"""Turns a filter into the passes that apply it to pictures of one format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any, cast

import numpy as np

from acutance import _core
from acutance._cpu import tier
from acutance._geometry import Geometry, peak_of, strips_of
from acutance._light import Levels, luma_of
from acutance._pixels import Pixels
from acutance.filters._base import Colour, Filter, Stencil, Step, remembers
from acutance.filters._chroma import ChromaPass, colour_gain
from acutance.filters._formula import Formula, Scratch, Workspace
from acutance.filters._history import Histories, Remembering
from acutance.filters._passes import Pass, run_passes
from acutance.filters._real_pass import OnReals, RealPass, real_type


@dataclass(frozen=True)
class Planner:
    geometry: Geometry
    sample: np.dtype[Any]
    bits: int
    channels: str
    range: str
    threads: int
    scratch: Scratch
    histories: Histories

    def passes_for(self, steps: Sequence[Step]) -> list[Pass]:
        """Neighbours that the core runs on the samples as they are share a plan."""
        passes: list[Pass] = []
        for channels, group in groupby(steps, self._channels_in_core):
            if channels is not None:
                planner = replace(self, channels=channels)
                passes.append(planner.plan(*(cast("Stencil", step)._in_core() for step in group)))
                continue
            for step in group:
                planner = replace(self, channels=self._channels_for(step))
                on_reals = isinstance(step, Formula) or step.light == "linear"
                passes.append(planner._real_pass(step) if on_reals else planner._core_pass(step))
                if self.geometry.layout != "grey" and (chroma := step._for_chroma()):
                    passes.append(self._chroma_pass(chroma))
        return passes

    def _channels_for(self, step: Step) -> str:
        if step._remembers:
            return "luma"
        return "all" if step._each_colour and self.geometry.is_rgb else self.channels

    def _channels_in_core(self, step: Step) -> str | None:
        """None for a step that needs a pass of its own."""
        is_plain = isinstance(step, Stencil) and step.light == "encoded"
        is_alone = step._remembers or step._for_chroma() is not None
        return self._channels_for(step) if is_plain and not is_alone else None

    def plan(self, *filters: _core.Filter) -> _core.Plan:
        return _core.Plan(
            filters,
            **self.geometry._asdict(),
            channels=self.channels,
            sample=self.sample.name,
            bits=self.bits,
            range=self.range,
            tier=tier(),
            threads=min(self.threads, _core.MAX_THREADS),
        )

    def _core_pass(self, step: Step) -> Pass:
        assert isinstance(step, Stencil)
        plan = self.plan(step._in_core())
        return Remembering(plan, self.histories.next_for(step.light)) if step._remembers else plan

    def _chroma_pass(self, step: Step) -> Pass:
        planner = self if self.geometry.is_yuv else self._for_reals()
        passes = replace(planner, geometry=self.geometry.chroma).passes_for([step])
        return ChromaPass(passes, self.geometry, peak_of(self.sample, self.bits))

    def _real_pass(self, step: Step) -> Pass:
        geometry = self.geometry
        levels = Levels.of(peak_of(self.sample, self.bits), self.range, step.light)
        light = geometry._replace(layout="rgb" if geometry.is_rgb else "grey")
        on_light = replace(self._for_reals(), geometry=light)._on_reals(step)
        if geometry.is_yuv and self.channels == "all":
            chroma = replace(self._for_reals(), geometry=geometry.chroma)
            on_chroma = chroma._on_reals(step)
            return RealPass(geometry, levels, self.scratch, on_light, on_chroma=on_chroma)
        colour = step._colour if geometry.is_yuv else "kept"
        return RealPass(geometry, levels, self.scratch, on_light, colour=colour)

    def _for_reals(self) -> "Planner":
        return replace(self, sample=real_type(self.sample), bits=16, range="full")

    def _on_reals(self, step: Step) -> OnReals:
        if not isinstance(step, Formula):
            return partial(_in_place, self._core_pass(step))
        grey = replace(self, geometry=self.geometry._replace(layout="grey"))
        formula = partial(step._formula, work=Workspace(grey.plan, self.scratch))
        if self.geometry.layout == "grey":
            return formula
        if self.channels == "all":
            return partial(_on_each_colour, formula, self.scratch)
        return partial(_on_luma, formula, self.scratch, step._colour)


class Pipeline:
    """A filter's passes for one format, and what they remember."""

    def __init__(self, filter: Filter, planner: Planner) -> None:
        self.filter, self.remembers = filter, remembers(filter)
        self.passes = planner.passes_for(filter._steps())
        self.histories = planner.histories

    def run(self, image: Pixels, out: Pixels | None) -> Pixels:
        if out is None:
            out = np.empty(image.shape, image.dtype)
        run_passes(self.passes, image, out)
        return out


def _in_place(core: Pass, reals: Pixels) -> Pixels:
    run_passes([core], reals, reals)
    return reals


def _on_each_colour(formula: OnReals, scratch: Scratch, colours: Pixels) -> Pixels:
    for plane in np.moveaxis(colours, 2, 0):
        with scratch.scope():
            plane[:] = formula(scratch.copy(plane))
    return colours


def _on_luma(formula: OnReals, scratch: Scratch, colour: Colour, colours: Pixels) -> Pixels:
    planes = np.moveaxis(colours, 2, 0)  # NumPy is slow along so short an axis
    luma = scratch.array(colours.shape[:2], colours.dtype)
    for rows in strips_of(luma):
        red, green, blue = planes[:, rows]
        luma[rows] = luma_of(red, green, blue, luma.dtype)
    result = formula(luma)
    for rows in strips_of(luma):
        gain = colour_gain(colour, luma[rows], result[rows])
        rest = result[rows] - gain * luma[rows]
        for plane in planes[:, rows]:
            np.add(plane if colour == "kept" else plane * gain, rest, out=plane)
    return colours

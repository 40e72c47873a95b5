"""Turns a filter into the passes that apply it to pictures of one format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any, cast

import numpy as np

from acutance import _core
from acutance._cpu import tier
from acutance._geometry import Geometry, check_out, peak_of
from acutance._light import Levels
from acutance._pixels import Pixels
from acutance._sizing import Size
from acutance.filters._base import Filter, Stencil, Step, remembers
from acutance.filters._chain import split_off_enlarger
from acutance.filters._chroma import ChromaPass
from acutance.filters._each_colour import EachChannelLarger, EachColour
from acutance.filters._formula import Formula, Scratch, Workspace
from acutance.filters._history import Histories, Remembering
from acutance.filters._passes import Pass, run_enlarging, run_passes
from acutance.filters._real_pass import OnSamples, RealPass, real_type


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
                passes.append(planner.plan(*(cast("Stencil", step)._for_plan() for step in group)))
                continue
            for step in group:
                planner = replace(self, channels=self._channels_for(step))
                if isinstance(step, Formula):
                    passes.append(planner._formula_pass(step))
                else:
                    passes.append(planner._core_pass(step))
                if self.geometry.layout != "grey" and (chroma := step._for_chroma()):
                    passes.append(self._chroma_pass(chroma))
        return passes

    def _channels_for(self, step: Step) -> str:
        if step._remembers and not self.geometry.is_rgb:
            return "luma"
        return "all" if step._each_colour and self.geometry.is_rgb else self.channels

    def _channels_in_core(self, step: Step) -> str | None:
        """None for a step that needs a pass of its own."""
        is_alone = step._remembers or step._for_chroma() is not None
        return self._channels_for(step) if isinstance(step, Stencil) and not is_alone else None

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
        if step._remembers and self.channels == "all":
            grey = replace(self, geometry=self.geometry._replace(layout="grey"), channels="luma")
            return EachColour([grey._core_pass(step) for _ in range(3)])
        plan = self.plan(step._for_plan())
        return Remembering(plan, self.histories.next_for(step.light)) if step._remembers else plan

    def enlarging_pass(self, step: Stencil | None, size: Size) -> Pass:
        """With no step, it is bicubic."""
        site = self.geometry.chroma_site
        if step is None:
            return self.plan(_core.bicubic(*size, *site))
        if self.geometry.is_rgb and self.channels == "all":
            grey = replace(self, geometry=self.geometry._replace(layout="grey"), channels="luma")
            steps = [step] * 3 + [None] * (self.geometry.layout == "rgba")
            return EachChannelLarger([grey.enlarging_pass(each, size) for each in steps])
        plan = self.plan(_core.enlarging_auto(step._for_plan(), *size, *site))
        return Remembering(plan, self.histories.next_for(step.light))

    def _chroma_pass(self, step: Step) -> Pass:
        planner = self if self.geometry.is_yuv else self._for_reals()
        passes = replace(planner, geometry=self.geometry.chroma).passes_for([step])
        return ChromaPass(passes, self.geometry, peak_of(self.sample, self.bits))

    def _formula_pass(self, step: Formula) -> Pass:
        geometry = self.geometry
        levels = Levels.of(peak_of(self.sample, self.bits), self.range, step.light)
        on_light = self._on_samples(step, self.range, step.light)
        make = partial(RealPass, geometry, levels, self.scratch)
        if geometry.is_rgb and self.channels == "all":
            return make(on_light.each_colour)
        if geometry.is_rgb:
            return make(partial(on_light.luma, colour=step._colour))
        if geometry.is_yuv and self.channels == "all":
            chroma = replace(self, geometry=geometry.chroma)
            return make(on_light.plane, chroma._on_samples(step, "full", "encoded").plane)
        return make(on_light.plane, colour=step._colour if geometry.is_yuv else "kept")

    def _for_reals(self) -> "Planner":
        return replace(self, sample=real_type(self.sample), bits=16, range="full")

    def _on_samples(self, step: Formula, range: str, light: str) -> OnSamples:
        grey = replace(self._for_reals(), geometry=self.geometry._replace(layout="grey"))
        formula = partial(step._formula, work=Workspace(grey.plan, self.scratch))
        return OnSamples(formula, self.sample, self.bits, range, light, self.scratch)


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


class EnlargingPipeline(Pipeline):
    def __init__(self, filter: Filter, planner: Planner, size: Size) -> None:
        self.filter, self.remembers = filter, remembers(filter)
        first, last = split_off_enlarger(filter)
        self.passes = planner.passes_for(first._steps() if first else ())
        self.histories, self._scratch = planner.histories, planner.scratch
        self._enlarging = planner.enlarging_pass(last, size)
        self._output = Geometry(*size, planner.geometry.layout)

    def run(self, image: Pixels, out: Pixels | None) -> Pixels:
        shape = self._output.shape_like(image.shape)
        if out is None:
            out = np.empty(shape, image.dtype)
        check_out(out, image, shape)
        with self._scratch.scope():
            if self.passes or np.may_share_memory(image, out):
                image = self._scratch.copy(image)
                run_passes(self.passes, image, image)
            run_enlarging(self._enlarging, image, out)
        return out

"""Turns a filter into the passes that apply it to pictures of one format."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from acutance import _core
from acutance._geometry import Geometry, peak_of
from acutance._pixels import Pixels
from acutance._simd import tier
from acutance.filters._base import Stencil, Step
from acutance.filters._chroma import ChromaPass, colour_gain
from acutance.filters._formula import Blur, Formula
from acutance.filters._layouts import bands_of
from acutance.filters._matched import Auto
from acutance.filters._real_pass import RealPass, Scale, real_type

if TYPE_CHECKING:
    from acutance.filters._auto_pass import AutoPass

OnReals = Callable[[Pixels], Pixels]


class Pass(Protocol):
    def run(self, source: Pixels, target: Pixels, /) -> bool:
        """False, with nothing done, if the arrays' memory cannot be used as it is."""


@dataclass(frozen=True)
class Planner:
    geometry: Geometry
    sample: np.dtype[Any]
    bits: int
    channels: str
    threads: int
    black_and_white: tuple[int, int] | None = None  # if not the ends of the range
    autos: list["AutoPass"] = field(default_factory=list)  # those that it has made

    def pass_for(self, step: Step) -> Pass:
        each_colour = step._each_colour and self.geometry.is_rgb
        planner = replace(self, channels="all") if each_colour else self
        if isinstance(step, Formula) or step.light == "linear":
            return planner._real_pass(step)
        return planner._core_pass(step)

    def chroma_pass(self, sharpen: Callable[[Pixels, Pixels], object]) -> Pass:
        return ChromaPass(sharpen, self.geometry, peak_of(self.sample, self.bits))

    def _plan(self, stencil: _core.Stencil) -> _core.Plan:
        return _core.Plan(
            stencil,
            **self.geometry._asdict(),
            channels=self.channels,
            sample=self.sample.name,
            bits=self.bits,
            tier=tier(),
            threads=min(self.threads, _core.MAX_THREADS),
        )

    def _core_pass(self, step: Step) -> Pass:
        if isinstance(step, Stencil):
            return self._plan(step._stencil())
        from acutance.filters._auto_pass import AutoPass
        from acutance.measure._luma import Luma

        assert isinstance(step, Auto)
        layout = self.geometry.layout if self.geometry.is_yuv else None
        self.autos.append(AutoPass(step, partial(Luma, bits=self.bits, layout=layout), self._plan))
        return self.autos[-1]

    def _real_pass(self, step: Step) -> Pass:
        width, height, layout = self.geometry
        peak = peak_of(self.sample, self.bits)
        scale = Scale(peak, *self.black_and_white or (0, peak), step.light == "linear")
        light = Geometry(width, height, "rgb" if self.geometry.is_rgb else "grey")
        on_chroma = None
        if self.geometry.is_yuv and self.channels == "all":
            rows = height if layout in ("yuyv", "uyvy") else height // 2
            on_chroma = self._on_reals(step, Geometry(width // 2, rows, "grey"))
        colour = step._colour if isinstance(step, Formula) and self.geometry.is_yuv else "kept"
        return RealPass(self.geometry, scale, self._on_reals(step, light), on_chroma, colour)

    def _on_reals(self, step: Step, geometry: Geometry) -> OnReals:
        planner = replace(self, geometry=geometry, sample=np.dtype(real_type(self.sample)), bits=16)
        if not isinstance(step, Formula):
            return partial(_in_place, planner._core_pass(step))
        blur = Blur(replace(planner, geometry=geometry._replace(layout="grey"))._plan)
        formula = partial(step._formula, blur=blur)
        if geometry.layout == "grey":
            return formula
        if self.channels == "all":
            return partial(_on_each_colour, formula)
        return partial(_on_luma, formula, step._colour)


def _in_place(core: Pass, reals: Pixels) -> Pixels:
    if not core.run(reals, reals):
        raise AssertionError("the core refused a plain array")
    return reals


def _on_each_colour(formula: OnReals, colours: Pixels) -> Pixels:
    for plane in np.moveaxis(colours, 2, 0):
        plane[:] = formula(plane.copy())
    return colours


def _on_luma(formula: OnReals, colour: str, colours: Pixels) -> Pixels:
    luma = np.empty(colours.shape[:2], colours.dtype)
    for rows in bands_of(luma):
        np.matmul(colours[rows], np.array([0.25, 0.5, 0.25], colours.dtype), out=luma[rows])
    result = formula(luma)
    for rows in bands_of(luma):
        gain = colour_gain(colour, luma[rows], result[rows])
        rest = result[rows] - gain * luma[rows]
        for plane in np.moveaxis(colours[rows], 2, 0):  # NumPy is slow along so short an axis
            np.add(plane if colour == "kept" else plane * gain, rest, out=plane)
    return colours

"""Sharpens video whose luma and chroma lie in separate planes, as decoders give it."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from acutance import _core
from acutance._geometry import Geometry, fields_of
from acutance._holes import treat_visible
from acutance._light import Levels, Range
from acutance._pixels import Pixels
from acutance.filters._base import Colour, Filter, Stencil, Step
from acutance.filters._chain import in_sequence
from acutance.filters._chroma import scale_chroma
from acutance.filters._formula import Scratch
from acutance.filters._history import Histories
from acutance.filters._planning import Planner
from acutance.filters._sharpener import Sharpener


class PlanarSharpener:
    """For the frames of one video, in order. Each field and each plane has its own history."""

    def __init__(self, filter: Filter, *, bits: int, range: Range, interlaced: bool) -> None:
        self._fields = [(rows, _Field(filter, bits, range)) for rows in fields_of(interlaced)]
        self._colour = _colour_after(filter)
        self._levels = Levels.of(2**bits - 1, range)
        self._scratch = Scratch()

    def __call__(self, luma: Pixels, chroma: Sequence[Pixels], alpha: Pixels | None = None) -> None:
        """In place. `chroma` is U and V, at any subsampling, or empty for grey."""
        with self._scratch.scope():
            before = self._scratch.copy(luma) if chroma and self._colour != "kept" else None
            for rows, field in self._fields:
                seen = None if alpha is None else alpha[rows]
                field.sharpen(luma[rows], [plane[rows] for plane in chroma], seen)
            if before is not None:
                scale_chroma(chroma, self._colour, before, luma, self._levels)


class _Field:
    """One field of each frame, or the whole of each progressive frame."""

    def __init__(self, filter: Filter, bits: int, range: Range) -> None:
        self._in_turn: list[_WithColour | Sharpener] = []
        for has_colour, group in groupby(filter._steps(), _calms_colour):
            if has_colour:
                self._in_turn += (_WithColour(step, bits, range) for step in group)
            else:
                self._in_turn.append(Sharpener(in_sequence(*group), bits=bits, range=range))
        steps = [own for step in filter._steps() if (own := step._for_chroma())]
        self._chroma = [[Sharpener(step, bits=bits) for step in steps] for _ in "uv"]

    def sharpen(self, luma: Pixels, chroma: Sequence[Pixels], alpha: Pixels | None) -> None:
        """A plane of one row has nothing in its second field."""
        for each in self._in_turn if luma.size else ():
            treatment = each if isinstance(each, Sharpener) else partial(each, chroma)
            treat_visible(luma, alpha, treatment)
        for plane, sharpeners in zip(chroma, self._chroma, strict=False):
            if plane.size:
                for sharpener in sharpeners:
                    sharpener(plane, plane)


class _WithColour:
    """A step that the core runs on all three planes at once, where it knows their subsampling."""

    def __init__(self, step: Step, bits: int, range: Range) -> None:
        assert isinstance(step, Stencil)
        self._filter, self._bits, self._range = step._in_core(), bits, range
        self._history = _core.History()
        self._plan: _core.Plan | None = None

    def __call__(self, chroma: Sequence[Pixels], luma: Pixels, out: Pixels) -> None:
        layout = _layout_of(luma, chroma)
        if self._plan is None:
            geometry = Geometry(luma.shape[1], len(luma), layout)
            options = self._bits, "luma", self._range, 0, Scratch(), Histories()
            self._plan = Planner(geometry, luma.dtype, *options).plan(self._filter)
        colour = () if layout == "grey" else chroma
        if not self._plan.run_planes([luma, *colour], [out, *colour], self._history):
            raise AssertionError("the core refused a decoder's planes")


def _calms_colour(step: Step) -> bool:
    return step._remembers and step.light == "encoded"


def _layout_of(luma: Pixels, chroma: Sequence[Pixels]) -> str:
    for layout, (down, across) in {"i444": (1, 1), "i422": (1, 2), "i420": (2, 2)}.items():
        if chroma and chroma[0].shape == luma[::down, ::across].shape:
            return layout
    return "grey"


def _colour_after(filter: Filter) -> Colour:
    colours = {step._colour for step in filter._steps()}
    if "dropped" in colours:
        return "dropped"
    return "scaled" if "scaled" in colours else "kept"

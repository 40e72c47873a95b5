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
from acutance.filters._history import Histories, Measured
from acutance.filters._planning import Planner
from acutance.filters._sharpener import Sharpener


class PlanarSharpener:
    """For the frames of one video, in order. Each field and each plane has its own history.

    `filter`, `measured` and `reset` are as a `Sharpener`'s, but it runs one frame at a time.
    """

    def __init__(
        self,
        filter: Filter,
        *,
        bits: int,
        range: Range,
        interlaced: bool,
        threads: int | None = None,
    ) -> None:
        self.filter = filter
        self.measured: Measured | None = None
        self._fields = [(rows, _Field(bits, range, threads)) for rows in fields_of(interlaced)]
        self._levels = Levels.of(2**bits - 1, range)
        self._scratch = Scratch()

    def reset(self) -> None:
        self.measured = None
        for _, field in self._fields:
            field.reset()

    def __call__(self, luma: Pixels, chroma: Sequence[Pixels], alpha: Pixels | None = None) -> None:
        """In place. `chroma` is U and V, at any subsampling, or empty for grey."""
        filter = self.filter
        colour = _colour_after(filter)
        with self._scratch.scope():
            before = self._scratch.copy(luma) if chroma and colour != "kept" else None
            for rows, field in self._fields:
                seen = None if alpha is None else alpha[rows]
                field.sharpen(filter, luma[rows], [plane[rows] for plane in chroma], seen)
            if before is not None:
                scale_chroma(chroma, colour, before, luma, self._levels)
        self.measured = self._fields[0][1].measured


class _Field:
    """One field of each frame, or the whole of each progressive frame."""

    def __init__(self, bits: int, range: Range, threads: int | None) -> None:
        self._bits, self._range, self._threads = bits, range, threads
        self._filter: Filter | None = None
        self._in_turn: list[_WithColour | Sharpener] = []
        self._chroma: list[list[Sharpener]] = []

    @property
    def measured(self) -> Measured | None:
        return next(filter(None, (each.measured for each in reversed(self._in_turn))), None)

    def reset(self) -> None:
        self._filter, self._in_turn = None, []

    def sharpen(
        self, filter: Filter, luma: Pixels, chroma: Sequence[Pixels], alpha: Pixels | None
    ) -> None:
        """A plane of one row has nothing in its second field."""
        if filter is not self._filter:
            self._change_to(filter)
        for each in self._in_turn if luma.size else ():
            treatment = each if isinstance(each, Sharpener) else partial(each, chroma)
            treat_visible(luma, alpha, treatment)
        for plane, sharpeners in zip(chroma, self._chroma, strict=False):
            if plane.size:
                for sharpener in sharpeners:
                    sharpener(plane, plane)

    def _change_to(self, filter: Filter) -> None:
        """The new steps take over the histories of the old ones, in order."""
        bits, range, threads = self._bits, self._range, self._threads
        histories = (each.history for each in self._in_turn if isinstance(each, _WithColour))
        former = (each for each in self._in_turn if isinstance(each, Sharpener))
        in_turn: list[_WithColour | Sharpener] = []
        for has_colour, group in groupby(filter._steps(), _calms_colour):
            if has_colour:
                for step in group:
                    history = next(histories, None) or _core.History()
                    in_turn.append(_WithColour(step, history, bits, range, threads or 0))
            else:
                sharpener = next(former, None) or Sharpener(bits=bits, range=range, threads=threads)
                sharpener.filter = in_sequence(*group)
                in_turn.append(sharpener)
        steps = [own for step in filter._steps() if (own := step._for_chroma())]
        self._chroma = [[Sharpener(s, bits=bits, threads=threads) for s in steps] for _ in "uv"]
        self._filter, self._in_turn = filter, in_turn


class _WithColour:
    """A step that the core runs on all three planes at once, where it knows their subsampling."""

    def __init__(
        self, step: Step, history: _core.History, bits: int, range: Range, threads: int
    ) -> None:
        assert isinstance(step, Stencil)
        self.history = history
        self._filter, self._bits, self._range = step._for_plan(), bits, range
        self._threads = threads
        self._plan: _core.Plan | None = None

    @property
    def measured(self) -> Measured | None:
        figures = self.history.measured
        return None if figures is None else Measured(*figures)

    def __call__(self, chroma: Sequence[Pixels], luma: Pixels, out: Pixels) -> None:
        layout = layout_of(luma, chroma)
        if self._plan is None:
            geometry = Geometry(luma.shape[1], len(luma), layout)
            options = self._bits, "luma", self._range, self._threads, Scratch(), Histories()
            self._plan = Planner(geometry, luma.dtype, *options).plan(self._filter)
        colour = () if layout == "grey" else chroma
        if not self._plan.run_planes([luma, *colour], [out, *colour], self.history):
            raise AssertionError("the core refused a decoder's planes")


def _calms_colour(step: Step) -> bool:
    return step._remembers and step.light == "encoded"


def layout_of(luma: Pixels, chroma: Sequence[Pixels]) -> str:
    for layout, (down, across) in {"i444": (1, 1), "i422": (1, 2), "i420": (2, 2)}.items():
        if chroma and chroma[0].shape == luma[::down, ::across].shape:
            return layout
    return "grey"


def _colour_after(filter: Filter) -> Colour:
    colours = {step._colour for step in filter._steps()}
    if "dropped" in colours:
        return "dropped"
    return "scaled" if "scaled" in colours else "kept"

"""Sharpens and enlarges video whose luma and chroma lie in separate planes."""

from collections.abc import Sequence

import numpy as np

from acutance import _core
from acutance._geometry import Geometry
from acutance._holes import fill_hidden
from acutance._light import Range
from acutance._pixels import Pixels
from acutance.filters._base import Filter, Stencil
from acutance.filters._chain import split_off_enlarger
from acutance.filters._formula import Scratch
from acutance.filters._history import Histories, Measured
from acutance.filters._planar import PlanarSharpener, layout_of
from acutance.filters._planning import Planner
from acutance.filters._resampling import Site, enlarge


class PlanarEnlarger:
    """For the progressive frames of one video, in order; otherwise as a `PlanarSharpener`."""

    def __init__(
        self, filter: Filter, *, bits: int, range: Range, site: Site, threads: int | None = None
    ) -> None:
        """`site` is the chroma's."""
        self.filter = filter
        self.measured: Measured | None = None
        self._bits, self._range, self._site, self._threads = bits, range, site, threads or 0
        self._first = PlanarSharpener(
            filter, bits=bits, range=range, interlaced=False, threads=threads
        )
        self._history, self._scratch = _core.History(), Scratch()
        self._planned: tuple[Stencil, _core.Plan] | None = None

    def reset(self) -> None:
        self.measured = None
        self._first.reset()
        self._history.reset()

    def __call__(self, planes: Sequence[Pixels], larger: Sequence[Pixels]) -> None:
        """Each is the luma, any U and V, and any alpha. `planes` stay as they are."""
        first, last = split_off_enlarger(self.filter)
        alpha = planes[3] if len(planes) == 4 else None
        with self._scratch.scope():
            if first or alpha is not None:
                planes = [self._scratch.copy(plane) for plane in planes]
            for plane in planes[:3] if alpha is not None else ():
                down, across = -(-np.array(planes[3].shape) // plane.shape)
                fill_hidden(plane, planes[3][::down, ::across])
            if first:
                if first != self._first.filter:
                    self._first.filter = first
                self._first(planes[0], planes[1:3])
                self.measured = self._first.measured
            if not last:
                self._history.reset()
            done = self._by_network(last, planes, larger) if last else 0
            for index in range(done, len(planes)):
                site = self._site if index in (1, 2) else (0.5, 0.5)
                enlarge(planes[index], larger[index], self._bits, site)

    def _by_network(self, step: Stencil, planes: Sequence[Pixels], larger: Sequence[Pixels]) -> int:
        """Gives the number of planes that it took: all three, if the core knows their layout."""
        luma, out = planes[0], larger[0]
        layout = layout_of(luma, planes[1:3])
        layout = layout if layout == layout_of(out, larger[1:3]) else "grey"
        if self._planned is None or self._planned[0] != step:
            options = self._bits, "luma", self._range, self._threads, self._scratch, Histories()
            planner = Planner(Geometry(luma.shape[1], len(luma), layout), luma.dtype, *options)
            filter = _core.enlarging_auto(step._for_plan(), out.shape[1], len(out), *self._site)
            self._planned = step, planner.plan(filter)
        count = 1 if layout == "grey" else 3
        if not self._planned[1].run_planes(planes[:count], larger[:count], self._history):
            raise AssertionError("the core refused a decoder's planes")
        figures = self._history.measured
        self.measured = None if figures is None else Measured(*figures)
        return count

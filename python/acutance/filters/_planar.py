"""Sharpens video whose luma and chroma lie in separate planes, as decoders give it."""

from collections.abc import Sequence

from acutance._geometry import fields_of
from acutance._holes import treat_visible
from acutance._light import Levels, Range
from acutance._pixels import Pixels
from acutance.filters._base import Colour, Filter
from acutance.filters._chroma import scale_chroma
from acutance.filters._formula import Scratch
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
        self._luma = Sharpener(filter, bits=bits, range=range)
        steps = [own for step in filter._steps() if (own := step._for_chroma())]
        self._chroma = [[Sharpener(step, bits=bits) for step in steps] for _ in "uv"]

    def sharpen(self, luma: Pixels, chroma: Sequence[Pixels], alpha: Pixels | None) -> None:
        """A plane of one row has nothing in its second field."""
        if luma.size:
            treat_visible(luma, alpha, self._luma)
        for plane, sharpeners in zip(chroma, self._chroma, strict=False):
            if plane.size:
                for sharpener in sharpeners:
                    sharpener(plane, plane)


def _colour_after(filter: Filter) -> Colour:
    colours = {step._colour for step in filter._steps()}
    if "dropped" in colours:
        return "dropped"
    return "scaled" if "scaled" in colours else "kept"

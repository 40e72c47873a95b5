"""Enlarges planes with the core's bicubic resampler."""

import numpy as np

from acutance import _core
from acutance._cpu import tier
from acutance._geometry import geometry_of
from acutance._pixels import Pixels


class Resampler:
    """From pixels like `source` to the size of `target`: HxW, or HxWxC with 3 or 4 channels.

    `site` is where a sample lies in its cell, across and down: see cpp/core/filters.h.
    """

    def __init__(
        self, source: Pixels, target: Pixels, bits: int = 16, site: tuple[float, float] = (0.5, 0.5)
    ) -> None:
        self._plan = _core.Plan(
            [_core.bicubic(target.shape[1], target.shape[0], *site)],
            **geometry_of(source.shape, None)._asdict(),
            channels="all",
            sample=source.dtype.name,
            bits=bits,
            tier=tier(),
            threads=0,
        )

    def __call__(self, source: Pixels, target: Pixels) -> None:
        """The target's rows must be packed, and lie clear of the source."""
        if not self._plan.run(np.ascontiguousarray(source), target):
            raise ValueError("the arrays are not those that the resampler was made for")

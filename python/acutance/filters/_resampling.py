"""Enlarges planes with the core's bicubic resampler."""

from functools import lru_cache

import numpy as np

from acutance import _core
from acutance._cpu import tier
from acutance._geometry import geometry_of
from acutance._pixels import Pixels

Site = tuple[float, float]
CENTRED = 0.5, 0.5


def enlarge(source: Pixels, out: Pixels, bits: int = 16, site: Site = CENTRED) -> Pixels:
    """HxW, or HxWxC with 3 or 4 channels, into the packed rows of `out`.

    `site` is where a sample lies in its cell, across and down: see cpp/core/filters.h.
    """
    plan = _plan(source.shape, out.shape[1::-1], site, sample=source.dtype.name, bits=bits)
    if not plan.run(np.ascontiguousarray(source), out):
        raise ValueError("`out` is not of the source's kind, or its rows are not packed")
    return out


@lru_cache(8)
def _plan(
    shape: tuple[int, ...], size: tuple[int, int], site: Site, sample: str, bits: int
) -> _core.Plan:
    steps, geometry = [_core.bicubic(*size, *site)], geometry_of(shape, None)._asdict()
    return _core.Plan(
        steps, **geometry, channels="all", sample=sample, bits=bits, tier=tier(), threads=0
    )

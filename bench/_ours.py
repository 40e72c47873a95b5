"""Acutance as a case to time: called from Python, planned beforehand."""

import os
from functools import partial
from typing import Unpack
from unittest import mock

import numpy as np

import acutance as ac
from acutance import _core
from acutance._pixels import Pixels
from acutance.filters._sharpener import Options
from bench._measuring import Case

_HAS = _core.tiers()

# The widest first.
TIERS = [name for name in ("avx512", "avx2", "neon", "sse4", "scalar") if _HAS[name]]
MISSING_TIERS = [name for name, has in _HAS.items() if not has]


def ours(
    filter: ac.Filter, image: Pixels, tier: str = TIERS[0], **options: Unpack[Options]
) -> Case:
    """On one thread, unless told otherwise."""
    options.setdefault("threads", 1)
    case = partial(ac.Sharpener(filter, **options), image, np.empty_like(image))
    with mock.patch.dict(os.environ, ACUTANCE_SIMD=tier):
        case()
    return case

"""A filter that remembers must be timed on frames that change."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

import acutance as ac
from acutance.filters import Layout
from bench._measuring import Case


def video(
    filter: str, frames: Sequence[Any], layout: Layout | None = None, threads: int = 1
) -> Case:
    """Each call takes the next of the frames, round and round."""
    sharpener, out = ac.Sharpener(filter, layout=layout, threads=threads), np.empty_like(frames[0])
    upcoming = cycle(frames)
    return lambda: sharpener(next(upcoming), out)

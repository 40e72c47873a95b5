"""Any iterable of arrays as a source."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from acutance._pixels import Pixels
from acutance.filters._geometry import check_array, geometry_of
from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._capture import Capture


class Arrays(Source):
    default_timeout = math.inf
    awaited = False  # its first frame may depend on what the caller does next

    def __init__(self, arrays: Iterable[Pixels], request: Request) -> None:
        super().__init__("the iterable", request)
        self._arrays = arrays

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        yield Connection(self._captures(), live=False, fps=None, format="array")

    def _captures(self) -> Iterator[Capture]:
        for array in self._arrays:
            check_array(array)
            geometry_of(array.shape, None)
            yield Capture(np.array(array, order="C"))  # generators often reuse their buffer

"""Any iterable of arrays as a source."""

import math
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from acutance._geometry import check_array, geometry_of
from acutance._pixels import Pixels
from acutance._sizing import Sizing
from acutance.live._ranging import RangeFollower
from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._capture import Capture

_WORTH_LENDING = 1 << 20  # bytes
_PROMPTLY = 0.008
_FRAMES_BEFORE_RETRY = 15


class Arrays(Source):
    default_timeout = math.inf
    may_hide_fields = False
    awaited = False  # its first frame may depend on what the caller does next

    def __init__(self, arrays: Iterable[Pixels], request: Request) -> None:
        super().__init__("the iterable", request)
        self._arrays = arrays

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        yield Connection(self._captures(), live=False, fps=None, format="array")

    def _captures(self) -> Iterator[Capture]:
        """Generators often reuse their buffer, so each array is copied before the next is made.

        The copy comes after sharpening, and so adds no delay, while that is done promptly.
        """
        rest = 0
        for array in self._arrays:
            check_array(array)
            geometry_of(array.shape, None)
            if rest or array.nbytes < _WORTH_LENDING:
                rest = max(rest - 1, 0)
                yield Capture(np.array(array, order="C"))
                continue
            loan = _Loan(array)
            try:
                yield loan
                if not loan.used.wait(_PROMPTLY):
                    rest = _FRAMES_BEFORE_RETRY  # the source must not wait on a slow consumer
            finally:
                loan.repay()


class _Loan(Capture):
    """A capture whose pixels are the iterable's until `repay`."""

    def __init__(self, array: Pixels) -> None:
        super().__init__(array)
        self.used = threading.Event()
        self._lock = threading.Lock()
        self._lent = True

    @cached_property
    def image(self) -> Pixels:
        self.repay()
        return self.pixels

    def find_span(self, ranging: RangeFollower) -> None:
        with self._lock:
            super().find_span(ranging)

    def unfiltered(self, sizing: Sizing | None) -> Capture:
        self.repay()
        return super().unfiltered(sizing)

    def sharpened(self, sharpener: Any) -> Capture:
        with self._lock:
            result = sharpener(self.pixels)
        self.used.set()
        return self.with_pixels(result)

    def repay(self) -> None:
        with self._lock:
            if self._lent:
                self.pixels, self._lent = np.array(self.pixels, order="C"), False

"""Files as footage, with what else their still needs to know of them."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Generator, Sequence
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import numpy as np

from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.fusion import Frame, frame_at
from acutance.media.metadata import MetadataItem
from acutance.media.ranges import SampleRange
from acutance.media.report import Report
from acutance.media.stills.picture import Picture


class Source(ABC):
    times: Sequence[float]  # of each frame, in seconds from the input's start
    is_timed: bool  # or else they were only counted
    peak: float  # of the samples' type
    depth: int  # the input's own
    sample_range: SampleRange | None
    is_lossy: bool
    has_curve: bool  # a display's, unlike a sensor's own samples
    may_be_measurements: bool
    aspect = Fraction(1)  # of a pixel, upright

    def __init__(self, files: Sequence[Path]) -> None:
        self.files, self.report = files, Report()

    @property
    def count(self) -> int:
        return len(self.times)

    @property
    def white(self) -> float:
        return self.sample_range.high if self.is_from_zero and self.sample_range else self.peak

    @property
    def is_from_zero(self) -> bool:
        return self.sample_range is None or self.sample_range.low == 0

    @abstractmethod
    def read(self, start: int, stop: int) -> Generator[Frame]:
        """Upright."""

    @abstractmethod
    def picture_at(self, index: int) -> Picture:
        """That frame, upright, with its tags and its alpha."""

    @abstractmethod
    def name_of(self, index: int) -> str: ...

    def size_at(self, index: int) -> tuple[int, int]:
        return frame_at(self, index)[:2]

    def shown(self, samples: Pixels) -> Pixels:
        """Their colours, from 0 for black to 1 for white."""
        colours = samples[..., : 3 if samples.shape[2] > 2 else 1]
        return (self.sample_range or SampleRange(0, self.peak)).shares(colours)

    def inventory_at(self, index: int) -> set[MetadataItem]:
        """What a still of that frame should keep."""
        return set()

    def index_at(self, seconds: float) -> int:
        """The nearest frame, or in a pause the one that is shown."""
        if not self.times[0] - self._period <= seconds <= self.times[-1] + 2 * self._period:
            span = f"{self.time_of(0)} to {self.time_of(self.count - 1)} s"
            raise ArgumentError(f"there is no frame at {seconds:g} s; they run from {span}")
        return max(bisect_right(self.times, seconds + self._period / 2) - 1, 0)

    def time_of(self, index: int) -> str:
        """With enough digits to find that frame again."""
        digits = max(int(np.ceil(np.log10(4 / self._period))), 2)
        return f"{max(self.times[index], 0):.{digits}f}"

    @cached_property
    def _period(self) -> float:
        steps = np.diff(self.times)
        return float(np.median(steps[steps > 0])) if (steps > 0).any() else 1

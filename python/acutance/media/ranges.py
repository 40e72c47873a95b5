"""Which samples are black and white, where their type does not tell.

A camera's 12 bits lie in a type of 16, and a program's floats may run to 255. Every filter's
settings are shares of the way from black to white, so such a picture would hardly change.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from acutance._holes import Treatment
from acutance._pixels import Pixels

TreatmentFor = Callable[[int], Treatment]  # takes the value of white, which is 1 for floats

_MOST_LOOKED_AT = 1 << 20
_STRAY = 0.01  # the percentage of samples that may be hot pixels
_OVERSHOOT = 1.1
# Floats run from 0 to 1 if this share of those that are not zero stay below a highlight.
_ORDINARY_SHARE, _HIGHLIGHT = 0.75, 4
_FAINT = 1 / 64
_PEDESTAL = 1 / 16  # samples that fill less of their bits ride on a level, as a thermal camera's do


@dataclass(frozen=True)
class SampleRange:
    low: float
    high: float
    holds_all: bool = False  # no sample lies outside

    @classmethod
    def of_bits(cls, bits: int) -> "SampleRange":
        return cls(0, 2**bits - 1)

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def bits(self) -> int | None:
        """If the samples are plainly of that many bits. Results then saturate at white."""
        bits = int(self.high).bit_length()
        return bits if self.holds_all and (self.low, self.high) == (0, 2**bits - 1) else None

    def core_bits(self, dtype: np.dtype[Any]) -> int | None:
        """If the core can take the samples as they are."""
        return self.bits if dtype == np.uint16 and 8 <= (self.bits or 0) <= 16 else None

    def shares(self, samples: Pixels) -> Pixels:
        """From 0 for black to 1 for white."""
        real = samples.astype(np.promote_types(samples.dtype, np.float32))
        real -= self.low
        real /= self.width
        return real

    def treatment(self, treatment_for: TreatmentFor, dtype: np.dtype[Any]) -> Treatment:
        if self.core_bits(dtype):
            return treatment_for(int(self.high))
        return partial(self._through_floats, treatment_for(1))

    def _through_floats(self, treatment: Treatment, samples: Pixels, out: Pixels) -> None:
        """Only the change is scaled back, so a sample that is left alone keeps its exact value.

        `out` may be larger, and then has no such samples.
        """
        before = self.shares(samples)
        is_larger = out.shape != samples.shape
        result = np.empty(out.shape, before.dtype) if is_larger else before.copy()
        treatment(before, result)
        result -= 0 if is_larger else before
        result *= self.width
        result += self.low if is_larger else samples
        if out.dtype.kind == "f":
            out[:] = result.clip(np.finfo(out.dtype).min, np.finfo(out.dtype).max)
            return
        limits = np.iinfo(out.dtype)
        least, most = (0, min(self.high, limits.max)) if self.bits else (limits.min, limits.max)
        out[:] = np.rint(result, out=result).clip(least, most)

    def __str__(self) -> str:
        return f"{self.low:.10g} to {self.high:.10g}"


class RangeEstimator:
    """Looks at the samples of one type, a page or a frame at a time."""

    def __init__(self, dtype: np.dtype[Any], peak: float) -> None:
        self._is_real = dtype.kind == "f"
        self._own = SampleRange(0, peak)
        self._least, self._most = math.inf, -math.inf
        self._lit = self._ordinary = 0  # of floats
        self._count = self._at_peak = 0  # of whole numbers
        self._are_whole = True

    def add(self, samples: Pixels) -> None:
        """They have two axes or three, and no holes."""
        if self._is_real:
            self._add_real(samples)
            return
        self._count += samples.size
        most = samples.max()
        if most == self._own.high > 255:
            self._at_peak += int(np.count_nonzero(samples == most))
            most = samples.max(initial=samples.min(), where=samples < most)
        self._widen(samples.min(), most)

    @property
    def is_flat(self) -> bool:
        return self._least >= self._most

    @property
    def fills_its_type(self) -> bool:
        """Then no further sample changes what is found."""
        is_plain = not self._is_real and 0 <= self._least <= self._most
        return is_plain and self._of_integers() == self._own

    def conclusion(
        self, asked: SampleRange | None, tagged: SampleRange | None
    ) -> tuple[SampleRange | None, list[str]]:
        """The range, or None if it is the type's own; and what the user should be told of it."""
        if asked and not self._is_real and asked.low == 0 and asked.high > self._own.high:
            return None, [
                f"the input's samples end at {self._own.high:.0f}, so {asked} was not used"
            ]
        # A few samples at the type's peak, far above the rest, mark a sensor's bad pixels.
        if self._at_peak > max(self._count * _STRAY / 100, 1):
            self._most = self._own.high
        found = self._own if self.is_flat else self._found()
        if self._is_real and found == self._own:  # then a tag only tells of the brightest highlight
            tagged = None
        is_tagged = tagged is not None and self._lies_in(tagged, _OVERSHOOT if self._is_real else 1)
        sample_range = asked or (tagged if tagged and is_tagged else found)
        notes = []
        if asked is None and (sample_range != self._own or found != self._own):
            ground = "as its tags say" if is_tagged else "by the look of them"
            doubt = f", though none is above {self._most:.10g}" if sample_range == self._own else ""
            notes.append(
                f"the input's samples were taken to run from {sample_range}, {ground}{doubt}; "
                "--bits or --range overrides that"
            )
        holds_all = self._lies_in(sample_range) and not self._at_peak
        return None if sample_range == self._own else replace(
            sample_range, holds_all=holds_all
        ), notes

    def _add_real(self, samples: Pixels) -> None:
        step = math.ceil(math.sqrt(samples.size / _MOST_LOOKED_AT))
        values = samples[::step, ::step].astype(np.float64)
        self._widen(*np.percentile(values, [_STRAY, 100 - _STRAY], method="nearest"))
        self._lit += int(np.count_nonzero(values))
        self._ordinary += int(np.count_nonzero(values[abs(values) <= _HIGHLIGHT]))
        self._are_whole &= bool(np.array_equal(values, np.rint(values)))

    def _widen(self, least: float, most: float) -> None:
        self._least, self._most = min(self._least, float(least)), max(self._most, float(most))

    def _lies_in(self, sample_range: SampleRange, slack: float = 1) -> bool:
        margin = (slack - 1) * sample_range.width
        return sample_range.low - margin <= self._least and self._most <= sample_range.high + margin

    def _found(self) -> SampleRange:
        return self._of_floats() if self._is_real else self._of_integers()

    def _of_integers(self) -> SampleRange:
        spread, white = self._most - self._least, min(_white_for(self._most), self._own.high)
        if self._least < 0 or (spread < _PEDESTAL * white < self._least and white > 255):
            return SampleRange(self._least, self._least + _white_for(spread))
        return SampleRange(0, white)

    def _of_floats(self) -> SampleRange:
        largest, spread = max(self._most, -self._least), self._most - self._least
        is_dim = self._ordinary >= _ORDINARY_SHARE * self._lit
        if is_dim and largest >= _FAINT and not (self._are_whole and largest > _HIGHLIGHT):
            return self._own
        white = _real_white_for(largest)
        if self._least < (1 - _OVERSHOOT) * white or spread < _PEDESTAL * white < self._least:
            return SampleRange(self._least, self._least + _real_white_for(spread))
        return SampleRange(0, white)


def _white_for(most: float) -> int:
    """Sensors have 8, 10, 12, 14 or 16 bits, so an odd count is a dim picture of the next."""
    bits = max(math.ceil(most).bit_length(), 8)
    return (1 << bits + bits % 2) - 1


def _real_white_for(most: float) -> float:
    most /= _OVERSHOOT
    return _white_for(most) if most > 32 else 2.0 ** math.ceil(math.log2(most))

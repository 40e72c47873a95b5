"""How samples stand for light: their range, the sRGB curve, and luma."""

from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike

from acutance._pixels import Pixels

Range = Literal["full", "limited"]
RANGES = "full", "limited"

_KNEE = 0.04045
_SLOPE = 12.92


class Levels(NamedTuple):
    """The mapping between samples and light, which runs from 0 for black to `unit` for white."""

    peak: int  # the largest sample; 1 for floats, which have no largest
    black: float
    white: float
    is_linear: bool  # whether the sRGB curve is undone

    @classmethod
    def of(cls, peak: int, range: str = "full", light: str = "encoded") -> Self:
        if range == "full":
            return cls(peak, 0, peak, light == "linear")
        code = 1 / 255 if peak == 1 else (peak + 1) // 256
        return cls(peak, 16 * code, 235 * code, light == "linear")

    def to_light(self, samples: Pixels, unit: int = 1) -> Pixels:
        """It may overwrite `samples`, which are floats."""
        if self.black:
            samples -= self.black
        if (span := self.white - self.black) != unit:
            samples *= unit / span
        return unit * to_linear(samples / unit) if self.is_linear else samples

    def to_samples(self, light: Pixels, unit: int = 1) -> Pixels:
        """Not yet rounded. It may overwrite `light`."""
        samples = unit * from_linear(light / unit) if self.is_linear else light
        if (span := self.white - self.black) != unit:
            samples *= span / unit
        if self.black:
            samples += self.black
        return samples


def luma_of(red: Pixels, green: Pixels, blue: Pixels, dtype: DTypeLike = np.float32) -> Pixels:
    """`(R + 2G + B) / 4`, as in the core. It is the same in RGB and BGR order."""
    luma: Pixels = np.add(green, green, dtype=dtype)
    luma += red
    luma += blue
    luma *= 0.25
    return luma


def to_linear(samples: Pixels) -> Pixels:
    curve = _power((np.maximum(samples, _KNEE) + 0.055) / 1.055, 2.4)
    return np.asarray(curve + np.minimum(samples - _KNEE, 0) / _SLOPE)


def from_linear(light: Pixels) -> Pixels:
    curve = 1.055 * _power(np.maximum(light, _KNEE / _SLOPE), 1 / 2.4) - 0.055
    return np.asarray(np.minimum(curve, light * _SLOPE))


def _power(positive: Pixels, exponent: float) -> Pixels:
    """NumPy's own takes twice as long."""
    result = np.log(positive)
    result *= exponent
    return np.asarray(np.exp(result, out=result))

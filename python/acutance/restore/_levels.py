"""Between a picture's samples and the planes that the methods work on."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from acutance._holes import filled
from acutance._light import from_linear, to_linear
from acutance._pixels import Pixels

# CxHxW, in 8-bit code values at any depth.
Planes = NDArray[np.float32]
Mask = NDArray[np.bool_]

WHITE = 255

_BEYOND_ANY_PICTURE = 1e9  # keeps fourth powers finite


@dataclass(frozen=True)
class Levels:
    peak: int  # the largest sample; 1 for floats, which have no largest
    black: float
    white: float
    is_linear: bool  # whether planes hold linear light

    @property
    def rounding(self) -> float:
        """The noise that whole samples have at least."""
        return 0 if self.peak == 1 else WHITE / (self.white - self.black) / 12**0.5

    def planes(self, pixels: Pixels) -> Planes:
        """From HxWxC. Samples that are not numbers are filled in."""
        colours = np.moveaxis(pixels, 2, 0)
        with np.errstate(over="ignore"):
            planes = colours.astype(np.float32, order="C")
        if pixels.dtype.kind == "f" and (known := _usable(planes)) is not True:
            planes = np.array(list(map(filled, planes, known)))
        if (self.black, self.white) != (0, WHITE):
            planes -= self.black
            planes *= WHITE / (self.white - self.black)
        if self.is_linear:
            return np.asarray(WHITE * to_linear(np.minimum(planes / WHITE, 1e3)))
        return planes

    def samples(self, planes: Planes) -> Pixels:
        """HxWxC, not yet rounded. It may overwrite `planes`."""
        if self.is_linear:
            planes = WHITE * from_linear(planes / WHITE)
        if (self.black, self.white) != (0, WHITE):
            planes *= (self.white - self.black) / WHITE
            planes += self.black
        return np.moveaxis(planes, 0, 2)

    def store(self, samples: Pixels, into: Pixels) -> None:
        """Samples of `into` that are not numbers stay."""
        if into.dtype.kind == "f":
            np.copyto(into, samples, where=_usable(into))
            return
        for channel in range(into.shape[2]):
            plane = samples[..., channel]
            np.rint(plane.clip(0, self.peak, out=plane), out=into[..., channel], casting="unsafe")


def _usable(samples: Pixels) -> Mask | Literal[True]:
    if -_BEYOND_ANY_PICTURE < samples.min() <= samples.max() < _BEYOND_ANY_PICTURE:
        return True
    return np.asarray(abs(samples) < _BEYOND_ANY_PICTURE)

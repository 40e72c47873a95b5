"""Between a picture's samples and the planes that the methods work on."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from acutance._holes import filled
from acutance._light import Levels
from acutance._pixels import Pixels
from acutance.psf._internal import Planes as Planes

# CxHxW, in 8-bit code values at any depth.
Mask = NDArray[np.bool_]

WHITE = 255
OVERSHOOT = 1.4 * WHITE  # a restoration's own halo stays below it, and a lamp does not

_BEYOND_ANY_PICTURE = 1e9  # keeps fourth powers finite
_BRIGHTEST_ON_THE_CURVE = 1e3


def rounding_of(levels: Levels) -> float:
    """The noise that whole samples have at least."""
    return 0 if levels.peak == 1 else WHITE / (levels.white - levels.black) / 12**0.5


def to_planes(pixels: Pixels, levels: Levels) -> Planes:
    """From HxWxC. Samples that are not numbers are filled in."""
    colours = np.moveaxis(pixels, 2, 0)
    with np.errstate(over="ignore"):
        planes = colours.astype(np.float32, order="C")
    if pixels.dtype.kind == "f":
        if (known := _usable(planes)) is not True:
            planes = np.array(list(map(filled, planes, known)))
        if levels.is_linear:
            np.minimum(planes, _BRIGHTEST_ON_THE_CURVE, out=planes)
    return levels.to_light(planes, WHITE)


def to_samples(planes: Planes, levels: Levels) -> Pixels:
    """HxWxC, not yet rounded. It may overwrite `planes`."""
    return np.moveaxis(levels.to_samples(planes, WHITE), 0, 2)


def store(samples: Pixels, into: Pixels, levels: Levels) -> None:
    """Samples of `into` that are not numbers stay."""
    if into.dtype.kind == "f":
        np.copyto(into, samples, where=_usable(into))
        return
    for channel in range(into.shape[2]):
        plane = samples[..., channel]
        np.rint(plane.clip(0, levels.peak, out=plane), out=into[..., channel], casting="unsafe")


def _usable(samples: Pixels) -> Mask | Literal[True]:
    if -_BEYOND_ANY_PICTURE < samples.min() <= samples.max() < _BEYOND_ANY_PICTURE:
        return True
    return np.asarray(abs(samples) < _BEYOND_ANY_PICTURE)

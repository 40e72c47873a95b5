"""Restores an array."""

import warnings
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from acutance._arguments import described, refuse_options, whole_number
from acutance._errors import ArgumentTypeError
from acutance._geometry import checked_bits, peak_of
from acutance._light import Levels
from acutance.measure._internal import Luma, checked_box
from acutance.psf import Estimate
from acutance.psf._internal import Model, checked_kernels, estimate_in
from acutance.restore._restorer import Restorer, TileProgress
from acutance.restore._settings import Settings

Sample = TypeVar("Sample", bound=np.generic)

SMALLEST_REGION = 8

_OPTIONS = [*(each.name for each in fields(Settings)), "region", "bits", "threads", "progress"]


def deblur(
    image: np.ndarray[Any, np.dtype[Sample]],
    kernel: ArrayLike | Estimate | None = None,
    *,
    method: Literal["tv", "wiener", "lucy", "capped"] = "tv",
    noise: float | None = None,
    strength: float = 1.0,
    region: Sequence[int] | None = None,
    bits: int | None = None,
    threads: int | None = None,
    progress: TileProgress | None = None,
    **settings: Any,
) -> np.ndarray[Any, np.dtype[Sample]]:
    """Undoes a blur. The result has the image's shape and type, and a fourth channel is copied.

    Args:
        image: As `acutance.sharpen` takes it. Floats are not clipped, and their NaNs stay put.
        kernel: An array, which is normalised; an estimate; or a text such as "disc:radius=5".
            A 4-D array is a kernel for each region, as in `Estimate.kernels`. By default it is
            estimated. If there is none to find, the picture comes back as it is, with a warning
            unless it is sharp.
        method: "tv" (total variation) is the best and "wiener" the fastest. "lucy" is
            Richardson-Lucy, and "capped" the capped inverse filter.
        noise: The luma's, in 8-bit code values. By default it is measured where the kernel leaves
            nothing else, which also takes in compression's errors.
        strength: Above 1 it trusts the picture more, for more detail and more artefacts; below 1
            less. From 0.5 down the result fades into the input.
        region: (x, y, width, height) of one blurred object. Nothing outside it changes.
        bits: The significant bits of uint16 samples, by default 16.
        threads: The most to use; by default one for each core.
        progress: Called with the tiles done and their total.
        **settings: `light="linear"` undoes the sRGB curve first. `sparkle=False` keeps lone specks
            and steady ripples. "tv" and "lucy" take `iterations`, and "capped" takes `cutoff`,
            `width` (both in cycles a pixel), `gamma` and `cap`.

    Returns:
        A new array. The image is not changed.

    Raises:
        ValueError, TypeError: The image, the kernel or a setting cannot be used.

    >>> blurred = np.tile(np.uint8([50] * 6 + [60, 80, 100, 120, 140] + [150] * 6), (9, 1))
    >>> deblur(blurred, np.ones((1, 5)))[4, 6:11].round(-1).tolist()
    [50, 50, 100, 150, 150]
    """
    refuse_options(settings, _OPTIONS)
    chosen = Settings(method, noise, strength, **settings)
    luma = Luma(image, bits)
    box = None
    if region is not None:
        box = checked_box(region, luma.width, luma.height, SMALLEST_REGION, "region")
    if threads is not None:
        whole_number("threads", threads, 1)
    if progress is not None and not callable(progress):
        raise ArgumentTypeError(f"progress must be a function, not {described(progress)}")
    image = np.asarray(image)
    if kernel is None:
        kernel = estimate_in(image, box, bits, None)
        if kernel.kind == "none" and not kernel.confidence:
            warnings.warn(f"the picture has {kernel.note}; pass a kernel", stacklevel=2)
    if isinstance(kernel, Estimate):
        kernel = kernel.kernel if kernel.kernels is None else kernel.kernels
    elif isinstance(kernel, str):
        kernel = Model.parse(kernel).kernel()

    peak = peak_of(image.dtype, checked_bits(bits))
    levels = Levels.of(peak, light=chosen.light)
    restorer = Restorer(
        checked_kernels(kernel), chosen, levels, region=box, threads=threads, progress=progress
    )
    out = np.array(image, order="C")
    restorer(image, out)
    return out

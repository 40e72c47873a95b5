"""Restores an array, or many with the same blur."""

import warnings
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from acutance._arguments import check_progress, refuse_options, whole_number
from acutance._geometry import checked_bits, peak_of
from acutance._light import Levels
from acutance._pixels import Pixels
from acutance.measure._internal import Box, Luma, checked_box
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
    options: dict[str, Any] = {
        "method": method,
        "noise": noise,
        "strength": strength,
        "region": region,
    }
    options |= {"bits": bits, "threads": threads, "progress": progress}
    if kernel is None:
        _, box = _Options(options | settings).checked_for(image)
        kernel = estimate_in(np.asarray(image), box, bits, None)
        if kernel.kind == "none" and not kernel.confidence:
            warnings.warn(f"the picture has {kernel.note}; pass a kernel", stacklevel=2)
    return Deblurrer(kernel, **options, **settings)(image)


class Deblurrer:
    """Undoes one blur in frame after frame, as a fixed camera has it. Call it with each.

    It measures the noise and plans its filter at the first frame, and again only when the frames'
    shape, type or contrast has changed. It is for one thread at a time.

    Args:
        kernel: As `deblur` takes it, but not None.
        **options: Those of `deblur`. For speed, pass `method="wiener"`.

    Raises:
        ValueError, TypeError: The kernel or an option cannot be used.

    >>> undo = Deblurrer(np.ones((1, 5)), method="wiener")
    >>> undo(np.full((20, 20), 9, np.uint8)).shape
    (20, 20)
    """

    def __init__(self, kernel: ArrayLike | Estimate, **options: Any) -> None:
        self._options = _Options(options)
        if isinstance(kernel, Estimate):
            kernel = kernel.kernel if kernel.kernels is None else kernel.kernels
        elif isinstance(kernel, str):
            kernel = Model.parse(kernel).kernel()
        self._kernel = checked_kernels(kernel)
        self._planned: tuple[object, Restorer] | None = None

    def __call__(
        self, image: np.ndarray[Any, np.dtype[Sample]]
    ) -> np.ndarray[Any, np.dtype[Sample]]:
        """Restores a frame.

        Returns:
            A new array, of the image's shape and type.

        Raises:
            ValueError, TypeError: The image cannot be used, or does not hold the region.
        """
        options = self._options
        levels, box = options.checked_for(image)
        image = np.asarray(image)
        if self._planned is None or self._planned[0] != (image.shape, image.dtype):
            restorer = Restorer(
                self._kernel,
                options.settings,
                levels,
                region=box,
                threads=options.threads,
                progress=options.progress,
                is_steady=True,
            )
            self._planned = (image.shape, image.dtype), restorer
        self._planned[1](image, out := np.array(image, order="C"))
        return out


class _Options:
    """Apart from the kernel, so that a bad one is refused before the slow estimate."""

    def __init__(self, given: dict[str, Any]) -> None:
        refuse_options(given, _OPTIONS)
        self._region, self._bits = given.pop("region", None), given.pop("bits", None)
        self.threads, self.progress = given.pop("threads", None), given.pop("progress", None)
        self.settings = Settings(**given)
        if self.threads is not None:
            whole_number("threads", self.threads, 1)
        check_progress(self.progress)

    def checked_for(self, image: Pixels) -> tuple[Levels, Box | None]:
        luma, box = Luma(image, self._bits), None
        if self._region is not None:
            box = checked_box(self._region, luma.width, luma.height, SMALLEST_REGION, "region")
        peak = peak_of(image.dtype, checked_bits(self._bits))
        return Levels.of(peak, light=self.settings.light), box

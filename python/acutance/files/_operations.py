"""What a file job does to the pixels: a filter, a restoration, or a caller's function.

Stills need Pillow, video PyAV and restoration SciPy, so each is imported where it is used.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._light import Levels, Range
from acutance._pixels import Pixels
from acutance.files._samples import Sample, sample_of
from acutance.filters import Filter, Sharpener, for_video

if TYPE_CHECKING:
    from av import VideoFrame

    from acutance.files.stills._picture import Picture
    from acutance.measure._internal import Box
    from acutance.psf._internal import Kernel
    from acutance.restore._internal import Restorer, Settings, TileProgress

Function = Callable[[Pixels], Pixels]
KernelFinder = Callable[[Sample], "Kernel"]
OnFrames = Callable[["VideoFrame"], None]


class Operation(ABC):
    """A value that pickles, and remembers nothing, so the files of a batch can share it."""

    @abstractmethod
    def on_still(self, picture: "Picture") -> None:
        """In place, and with no regard to any other page."""

    @abstractmethod
    def on_video(self, first: "VideoFrame") -> OnFrames:
        """What works in place on `first`, and on the frames that follow it, with a new history.

        They all have its format and size, and are interlaced if it is.
        """


@dataclass(frozen=True)
class Filtering(Operation):
    filter: Filter

    def on_still(self, picture: "Picture") -> None:
        from acutance.files.stills._filtering import treat

        bits = picture.bits if picture.pixels.dtype == np.uint16 else None
        treat(picture, lambda peak: Sharpener(self.filter, bits=bits if peak > 1 else None))

    def on_video(self, first: "VideoFrame") -> OnFrames:
        from acutance.files.video._planes import sharpening

        return sharpening(for_video(self.filter), first)


@dataclass(frozen=True)
class Restoration(Operation):
    """The kernel and the region are on the upright picture."""

    kernel: "Kernel | KernelFinder"  # one, or a grid of them; or what finds each picture's own
    settings: "Settings"
    region: "Box | None" = None
    progress: "TileProgress | None" = None

    def on_still(self, picture: "Picture") -> None:
        from acutance.files.stills._filtering import treat

        work = self.settled_on(sample_of(picture)) if callable(self.kernel) else self
        treat(replace(picture, pixels=picture.upright()), work.for_plane)

    def on_video(self, first: "VideoFrame") -> OnFrames:
        from acutance.files.video._planes import restoring, restoring_each

        return restoring_each(self, first) if callable(self.kernel) else restoring(self, first)

    def settled_on(self, sample: Sample) -> "Restoration":
        assert callable(self.kernel)
        return replace(self, kernel=self.kernel(sample))

    def for_plane(
        self,
        peak: int,
        range: Range = "full",
        steps: tuple[int, int] = (1, 1),
        *,
        is_chroma: bool = False,
    ) -> "Restorer":
        """`steps` are the rows and the columns of the picture to each sample of the plane."""
        from acutance.psf._internal import reduced
        from acutance.restore._internal import Restorer

        assert not callable(self.kernel)
        (down, across), region = steps, self.region
        if region is not None:
            x, y, width, height = region
            left, top = x // across, y // down
            region = left, top, (x + width) // across - left, (y + height) // down - top
        levels = Levels.of(peak) if is_chroma else Levels.of(peak, range, self.settings.light)
        kernel = reduced(self.kernel, down, across)
        return Restorer(kernel, self.settings, levels, region=region, progress=self.progress)


@dataclass(frozen=True)
class Calling(Operation):
    function: Function  # from BGR to BGR

    def on_still(self, picture: "Picture") -> None:
        from acutance.files.stills._filtering import through_bgr

        through_bgr(picture, self._checked)

    def on_video(self, first: "VideoFrame") -> OnFrames:
        from acutance.files.video._planes import ThroughBgr

        return ThroughBgr(self._checked, first)

    def _checked(self, bgr: Pixels) -> Pixels:
        result = self.function(bgr)
        if not isinstance(result, np.ndarray):
            raise ArgumentTypeError(f"the function must return a picture, not {described(result)}")
        if (result.shape, result.dtype) != (bgr.shape, bgr.dtype):
            raise ArgumentError(
                f"the function got {bgr.dtype} of shape {bgr.shape} and must return the same, "
                f"not {result.dtype} of shape {result.shape}"
            )
        return result

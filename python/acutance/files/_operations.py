"""What a file job does to the pixels, as plain values that pickle and remember nothing.

`stills/_filtering.py` and `video/_planes.py` each know how to carry them out.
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
from acutance.files._sample import Sample
from acutance.filters import Channels, Filter, only_sharpens, remembers, split_off_enlarger
from acutance.media.metadata import Likeness
from acutance.media.report import APART

if TYPE_CHECKING:
    from acutance.measure._internal import Box
    from acutance.psf._internal import Kernel
    from acutance.restore._internal import Restorer, Settings, TileProgress

Function = Callable[[Pixels], Pixels]
KernelFinder = Callable[[Sample], "Kernel"]


class _Operation(ABC):
    channels: Channels | None  # by default it depends on the picture
    needs_range = True  # whether it matters to it where black and white are

    @property
    @abstractmethod
    def text(self) -> str:
        """What it does, for a file's history."""

    @property
    def likeness(self) -> Likeness:
        return Likeness.SAME

    def is_apart(self, *, may_be_measurements: bool) -> bool:
        """Whether a picture's colours are each treated alone."""
        return self.channels == "all" if self.channels else may_be_measurements

    def notes_on(self, *, may_be_measurements: bool) -> list[str]:
        return [APART] if may_be_measurements and self.channels is None else []

    @property
    def pre_roll(self) -> int:
        """The frames after which it hardly matters any more which was the first."""
        return 0


@dataclass(frozen=True)
class Filtering(_Operation):
    filter: Filter
    channels: Channels | None = None

    @property
    def text(self) -> str:
        return f"filtered with {self.filter.text}"

    @property
    def likeness(self) -> Likeness:
        return Likeness.SAME if only_sharpens(self.filter) else Likeness.CHANGED

    @property
    def pre_roll(self) -> int:
        return 48 if remembers(self.filter) else 0


@dataclass(frozen=True)
class Restoration(_Operation):
    """The kernel and the region are on the upright picture."""

    kernel: "Kernel | KernelFinder"  # one, or a grid of them; or what finds each picture's own
    settings: "Settings"
    region: "Box | None" = None
    progress: "TileProgress | None" = None
    channels: Channels | None = None

    @property
    def text(self) -> str:
        return f"deblurred with the method {self.settings.method}"

    @property
    def pre_roll(self) -> int:
        """The noise that it allows for follows the frames slowly."""
        return 0 if callable(self.kernel) else 12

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
class Calling(_Operation):
    function: Function  # from BGR to BGR; see `checked`

    channels = "luma"  # it gets them together
    needs_range = False

    @property
    def text(self) -> str:
        return "changed by a program's own function"

    @property
    def likeness(self) -> Likeness:
        return Likeness.UNKNOWN

    def checked(self, bgr: Pixels) -> Pixels:
        result = self.function(bgr)
        if not isinstance(result, np.ndarray):
            raise ArgumentTypeError(f"the function must return a picture, not {described(result)}")
        if (result.shape, result.dtype) != (bgr.shape, bgr.dtype):
            raise ArgumentError(
                f"the function got {bgr.dtype} of shape {bgr.shape} and must return the same, "
                f"not {result.dtype} of shape {result.shape}"
            )
        return result


Operation = Filtering | Restoration | Calling


def split_for_enlarging(operation: Operation) -> tuple[Operation | None, Filtering | None]:
    """What is done at the picture's own size; and what enlarges it, unless that is bicubic."""
    if not isinstance(operation, Filtering):
        return operation, None
    first, last = split_off_enlarger(operation.filter)
    small, large = (
        None if each is None else replace(operation, filter=each) for each in (first, last)
    )
    return small, large

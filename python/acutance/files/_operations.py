"""What a file job does to the pixels: a filter, a restoration, or a caller's function.

Stills need Pillow, video PyAV and restoration SciPy, so each is imported where it is used.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Self

import numpy as np

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._holes import Treatment, by_channel
from acutance._light import Levels, Range
from acutance._pixels import Pixels
from acutance.files._samples import Sample, sample_of
from acutance.files._spans import Span
from acutance.filters import (
    Channels,
    Filter,
    Sharpener,
    for_video,
    mixes_frames,
    only_sharpens,
    remembers,
)

if TYPE_CHECKING:
    from av import VideoFrame

    from acutance.files.stills._picture import Picture
    from acutance.measure._internal import Box
    from acutance.psf._internal import Kernel
    from acutance.restore._internal import Restorer, Settings, TileProgress

Function = Callable[[Pixels], Pixels]
KernelFinder = Callable[[Sample], "Kernel"]
OnFrames = Callable[["VideoFrame"], None]
OnPictures = Callable[["Picture"], None]


APART = (
    "red, green and blue were treated apart, since deep samples with no colour profile may be "
    "separate measurements; for a photo, --channels luma keeps its hues"
)


class Likeness(IntEnum):
    """Of a result to its input. It decides what else of the file may go along."""

    SAME = 0
    CHANGED = 1  # a preview would contradict it
    UNKNOWN = 2  # something may have been hidden, which any other rendition would give away


class Operation(ABC):
    """A value that pickles, and remembers nothing, so the files of a batch can share it."""

    channels: Channels | None  # by default it depends on the picture
    needs_range = True  # whether it matters to it where black and white are

    @property
    @abstractmethod
    def text(self) -> str:
        """What it does, for a file's history."""

    @property
    def likeness(self) -> Likeness:
        return Likeness.SAME

    def for_sequence(self) -> Self:
        """For numbered stills, which may be slices or exposures, and not moments of one scene."""
        return self

    def is_apart(self, *, may_be_measurements: bool) -> bool:
        """Whether a picture's colours are each treated alone."""
        return self.channels == "all" if self.channels else may_be_measurements

    def notes_on(self, *, may_be_measurements: bool) -> list[str]:
        return [APART] if may_be_measurements and self.channels is None else []

    @property
    def warming(self) -> int:
        """After so many frames, it hardly matters any more which frame was the first."""
        return 0

    @abstractmethod
    def on_still(self, picture: "Picture") -> None:
        """In place, and with no regard to any other page."""

    def on_sequence(self) -> OnPictures:
        """What works in place on stills that are the frames of one video."""
        return self.on_still

    @abstractmethod
    def on_video(self, first: "VideoFrame", span: Span | None) -> OnFrames:
        """What works in place on `first`, and on the frames that follow it, with a new history.

        They all have its format and size, and are interlaced if it is.
        """


@dataclass(frozen=True)
class Filtering(Operation):
    filter: Filter
    channels: Channels | None = None
    is_video: bool = True  # then a filter may use earlier frames unasked

    @property
    def text(self) -> str:
        return f"filtered with {self.filter.text}"

    @property
    def likeness(self) -> Likeness:
        return Likeness.SAME if only_sharpens(self.filter) else Likeness.CHANGED

    @property
    def warming(self) -> int:
        return 48 if remembers(self.filter) else 0

    def for_sequence(self) -> Self:
        return replace(self, is_video=False)

    def on_still(self, picture: "Picture") -> None:
        _Sharpeners(self)(picture)

    def on_sequence(self) -> OnPictures:
        return _Sharpeners(self) if mixes_frames(self.filter) else self.on_still

    def on_video(self, first: "VideoFrame", span: Span | None) -> OnFrames:
        from acutance.files.video._look import may_be_measurements
        from acutance.files.video._planes import sharpening

        filter = for_video(self.filter) if self.is_video else self.filter
        apart = self.is_apart(may_be_measurements=may_be_measurements(first))
        return sharpening(filter, first, span, apart=apart)


class _Sharpeners:
    """One for each group of a picture's channels, kept for the next picture."""

    def __init__(self, filtering: Filtering) -> None:
        self._filtering = filtering
        self._made: dict[object, Treatment] = {}

    def __call__(self, picture: "Picture") -> None:
        from acutance.files.stills._filtering import treat

        groups, range = count(), picture.range
        apart = self._filtering.is_apart(may_be_measurements=picture.may_be_measurements)
        apart &= picture.model == "rgb"

        def sharpener_for(peak: int) -> Treatment:
            bits = peak.bit_length() if picture.pixels.dtype == np.uint16 and peak > 1 else None
            if (key := (next(groups), bits, range, apart)) not in self._made:
                make = partial(Sharpener, self._filtering.filter, bits=bits, range=range)
                self._made[key] = by_channel(make) if apart else make()
            return self._made[key]

        treat(picture, sharpener_for)


@dataclass(frozen=True)
class Restoration(Operation):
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
    def warming(self) -> int:
        """The noise that it allows for follows the frames slowly."""
        return 0 if callable(self.kernel) else 12

    def on_still(self, picture: "Picture") -> None:
        from acutance.files.stills._filtering import treat

        work = self.settled_on(sample_of(picture)) if callable(self.kernel) else self
        upright = replace(picture, pixels=picture.upright())
        for_peak = partial(work.for_plane, range=picture.range)
        apart = picture.model == "rgb" and self.is_apart(
            may_be_measurements=picture.may_be_measurements
        )
        treat(upright, (lambda peak: by_channel(partial(for_peak, peak))) if apart else for_peak)

    def on_video(self, first: "VideoFrame", span: Span | None) -> OnFrames:
        from acutance.files.video._planes import restoring, restoring_each

        return (restoring_each if callable(self.kernel) else restoring)(self, first, span)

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

    channels = "luma"  # it gets them together
    needs_range = False

    @property
    def text(self) -> str:
        return "changed by a program's own function"

    @property
    def likeness(self) -> Likeness:
        return Likeness.UNKNOWN

    def on_still(self, picture: "Picture") -> None:
        from acutance.files.stills._filtering import through_bgr

        through_bgr(picture, self._checked)

    def on_video(self, first: "VideoFrame", span: Span | None) -> OnFrames:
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

"""Runs filters on arrays."""

import os
import weakref
from typing import Any, Literal, Never, TypedDict, TypeVar, Unpack

import numpy as np

from acutance import _core
from acutance._arguments import one_of, refuse_options, whole_number
from acutance._errors import ArgumentError
from acutance._geometry import (
    YUV_LAYOUTS,
    Geometry,
    check_array,
    checked_bits,
    geometry_of,
    sample_of,
)
from acutance._light import RANGES, Range
from acutance._pixels import Pixels
from acutance._sizing import Size, Sizing
from acutance.filters._base import Filter, remembers
from acutance.filters._formula import Scratch
from acutance.filters._history import Histories, Measured, Turns
from acutance.filters._matched import DEFAULT_FILTER
from acutance.filters._parse import as_filter
from acutance.filters._planning import EnlargingPipeline, Pipeline, Planner

Sample = TypeVar("Sample", bound=np.generic)
Channels = Literal["luma", "all"]
Layout = Literal["yuyv", "uyvy", "nv12", "i420"]

# Enough for the planes and regions of a loop; an endless run of new shapes must not grow memory.
_MAX_PLANNED_SHAPES = 16
_SETTINGS = "_filter", "_channels", "_layout", "_bits", "_range", "_threads", "_sizing"


class Options(TypedDict, total=False):
    channels: Channels
    layout: Layout | None
    bits: int | None
    range: Range
    threads: int | None
    scale: float
    fit: str | None


class Sharpener:
    """Applies one filter to many pictures, planning once for each shape and type.

    To a filter that remembers, as `Auto` does, the pictures of one shape and type are the frames
    of one video. Two videos need two sharpeners.

    It releases the GIL while it works, and may be shared between threads. With a filter that
    remembers they take turns, in the order that they arrive. A copy or a pickle has the settings
    and no history.

    Args:
        filter: A filter, or its text form.
        channels: "luma" adds one correction to all three colours, so hues stay. "all" filters
            each channel by itself; on YUV layouts, chroma too. A fourth channel is copied.
        layout: By default from the shape: HxW, HxWx1, HxWx3 or HxWx4, in RGB or BGR order alike.
            "yuyv" and "uyvy" are HxWx2, and "nv12" and "i420" are (H*3/2)xW, as in OpenCV.
        bits: The significant bits of uint16 samples, by default 16. Results saturate there.
        range: "limited" has black and white at video's 16 and 235, scaled to the depth. Dodging,
            drawings and `light="linear"` depend on it.
        threads: The most threads to use; by default chosen from the size and the cores.
        scale: Enlarges by this factor, from 1 to 16. With `Auto` as the last filter, its network
            does so. After any other, the result is enlarged bicubically.
        fit: Enlarges to the most that fits in "720p", "1080p", "4k" or "WxH", which is turned
            upright for an upright picture. A larger picture keeps its size.

    Raises:
        ValueError, TypeError: The filter or an option cannot be used.

    >>> frame = np.array([[100, 100, 120, 120]], np.uint8)
    >>> Sharpener("rational")(frame, out=frame).tolist()
    [[100, 76, 144, 120]]
    """

    def __init__(
        self,
        filter: Filter | str = DEFAULT_FILTER,
        *,
        channels: Channels = "luma",
        layout: Layout | None = None,
        bits: int | None = None,
        range: Range = "full",
        threads: int | None = None,
        scale: float = 1,
        fit: str | None = None,
        **misspelt: Never,
    ) -> None:
        refuse_options(misspelt, Options.__annotations__)
        self._filter = as_filter(filter)
        self._channels = one_of("channels", channels, ("luma", "all"))
        self._layout = None if layout is None else one_of("layout", layout, YUV_LAYOUTS)
        self._bits = checked_bits(bits)
        self._range = one_of("range", range, RANGES)
        self._threads = 0 if threads is None else whole_number("threads", threads, 1)
        self._sizing = Sizing.asked(scale, fit)
        self._start()

    def _start(self) -> None:
        self._pipelines: dict[object, Pipeline] = {}
        self._measured: Measured | None = None
        self._scratch = Scratch()
        self._turns = Turns()
        _sharpeners.add(self)

    @property
    def filter(self) -> Filter:
        """Set it at any time, from any thread, to a filter or its text. The history stays."""
        return self._filter

    @filter.setter
    def filter(self, filter: Filter | str) -> None:
        self._filter = as_filter(filter)

    @property
    def measured(self) -> Measured | None:
        """The blur and the noise that the latest frame was sharpened for.

        None before a video's first frame, or if the filter measures nothing.
        """
        return self._measured if remembers(self._filter) else None

    def reset(self) -> None:
        """Forgets every history, so that the next frame starts a new video."""
        with self._turns.take():
            for pipeline in list(self._pipelines.values()):
                pipeline.histories.reset()
            self._measured = None

    def __call__(
        self,
        image: np.ndarray[Any, np.dtype[Sample]],
        out: np.ndarray[Any, np.dtype[Sample]] | None = None,
    ) -> np.ndarray[Any, np.dtype[Sample]]:
        """The sharpened picture, in the image's type, and in its shape unless it is enlarged.

        `image` holds uint8, uint16, float32 or float64, with any strides. Integers saturate;
        floats are nominally 0 to 1 and are not clipped. `out` may be, or overlap, `image`.

        Returns:
            `out` if it is given, and otherwise a new array.

        Raises:
            ValueError, TypeError: The image is not a picture in this layout, or `out` does not fit
                it.
        """
        check_array(image)
        filter = self._filter
        pipeline = self._pipelines.get((image.shape, image.dtype))
        if pipeline is not None and pipeline.filter is filter and not pipeline.remembers:
            return pipeline.run(image, out)
        if not remembers(filter):
            self._measured = None
            return self._pipeline_for(filter, image).run(image, out)
        with self._turns.take():
            pipeline = self._pipeline_for(filter, image)
            out = pipeline.run(image, out)
            self._measured = pipeline.histories.measured
        return out

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in _SETTINGS}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._start()

    def _pipeline_for(self, filter: Filter, image: Pixels) -> Pipeline:
        key = image.shape, image.dtype
        replaced = self._pipelines.get(key)
        if replaced is not None and replaced.filter is filter:
            return replaced
        sample = np.dtype(sample_of(image, self._bits))
        geometry = geometry_of(image.shape, self._layout)
        histories = Histories(None if replaced is None else replaced.histories)
        options = self._bits, self._channels, self._range, self._threads
        planner = Planner(geometry, sample, *options, self._scratch, histories)
        size = self._size_for(geometry)
        is_larger = size != geometry[:2]
        pipeline = (
            EnlargingPipeline(filter, planner, size) if is_larger else Pipeline(filter, planner)
        )
        if replaced is None and len(self._pipelines) >= _MAX_PLANNED_SHAPES:
            self._pipelines.clear()
        self._pipelines[key] = pipeline
        return pipeline

    def _size_for(self, geometry: Geometry) -> Size:
        size = geometry.width, geometry.height
        if self._sizing is not None:
            size = self._sizing.size_for(*size, even=geometry.is_yuv)
        if max(size) > _core.MAX_SIDE:
            raise ArgumentError(f"a side may be {_core.MAX_SIDE} at most, and not {max(size)}")
        return size


class Enlarger(Sharpener):
    """A sharpener whose results have one size, which its caller has worked out."""

    def __init__(self, filter: Filter, size: Size, **options: Unpack[Options]) -> None:
        super().__init__(filter, **options)
        self._size = size

    @property
    def found_pixel_art(self) -> bool:
        """Whether the latest picture's pixels were repeated."""
        return any(each.histories.found_pixel_art for each in self._pipelines.values())

    def _size_for(self, geometry: Geometry) -> Size:
        return self._size


_sharpeners: weakref.WeakSet[Sharpener] = weakref.WeakSet()


def _after_fork() -> None:
    """The parent's other threads are gone. One that had the turn left its history half done."""
    for sharpener in list(_sharpeners):
        if len(sharpener._turns):
            sharpener._start()
        else:
            sharpener._turns = Turns()  # whose own lock may have been held


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def sharpen(
    image: np.ndarray[Any, np.dtype[Sample]],
    filter: Filter | str = DEFAULT_FILTER,
    *,
    out: np.ndarray[Any, np.dtype[Sample]] | None = None,
    **options: Unpack[Options],
) -> np.ndarray[Any, np.dtype[Sample]]:
    """Sharpens one picture: `Sharpener(filter, **options)(image, out=out)`.

    Returns:
        The sharpened picture, with the image's type, and its shape unless it is enlarged. It is
        `out`, if that is given.

    Raises:
        ValueError, TypeError: The image, the filter or an option cannot be used.

    >>> sharpen(np.array([[100, 100, 120, 120]], np.uint8), "laplacian").tolist()
    [[100, 90, 130, 120]]
    """
    return Sharpener(filter, **options)(image, out=out)

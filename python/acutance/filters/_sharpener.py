"""Runs filters on arrays."""

from copy import copy
from typing import TYPE_CHECKING, Any, Literal, Never, Self, TypedDict, TypeVar, Unpack

import numpy as np

from acutance._arguments import one_of, refuse_options, whole_number
from acutance._geometry import (
    YUV_LAYOUTS,
    check_array,
    check_out,
    checked_bits,
    geometry_of,
    sample_of,
)
from acutance._pixels import Pixels
from acutance.filters._base import Filter
from acutance.filters._parse import as_filter
from acutance.filters._planning import Pass, Planner
from acutance.filters._stencils import DEFAULT_FILTER

if TYPE_CHECKING:
    from acutance.filters._auto_pass import AutoPass

Sample = TypeVar("Sample", bound=np.generic)
Channels = Literal["luma", "all"]
Layout = Literal["yuyv", "uyvy", "nv12", "i420"]

# Enough for the planes and regions of a loop; an endless run of new shapes must not grow memory.
_MAX_PLANNED_SHAPES = 16


class Options(TypedDict, total=False):
    channels: Channels
    layout: Layout | None
    bits: int | None
    threads: int | None


class Sharpener:
    """Applies one filter to many pictures, planning once for each shape and type.

    It releases the GIL while it works, and may be shared between threads.

    Args:
        filter: A filter, or its text form.
        channels: "luma" adds one correction to all three colours, so hues stay. "all" filters
            each channel by itself; on YUV layouts, chroma too. A fourth channel is copied.
        layout: By default from the shape: HxW, HxWx1, HxWx3 or HxWx4, in RGB or BGR order alike.
            "yuyv" and "uyvy" are HxWx2, and "nv12" and "i420" are (H*3/2)xW, as in OpenCV.
        bits: The significant bits of uint16 samples, by default 16. Results saturate there.
        threads: The most threads to use; by default chosen from the size and the cores.

    >>> frame = np.array([[100, 100, 120, 120]], np.uint8)
    >>> Sharpener()(frame, out=frame).tolist()
    [[100, 76, 144, 120]]
    """

    def __init__(
        self,
        filter: Filter | str = DEFAULT_FILTER,
        *,
        channels: Channels = "luma",
        layout: Layout | None = None,
        bits: int | None = None,
        threads: int | None = None,
        **misspelt: Never,
    ) -> None:
        refuse_options(misspelt, Options.__annotations__)
        self._filter = as_filter(filter)
        self._channels = one_of("channels", channels, ("luma", "all"))
        self._layout = None if layout is None else one_of("layout", layout, YUV_LAYOUTS)
        self._bits = checked_bits(bits)
        self._threads = 0 if threads is None else whole_number("threads", threads, 1)
        self._plans: dict[object, list[Pass]] = {}
        self._black_and_white: tuple[int, int] | None = None  # of video with a limited range
        self._auto: AutoPass | None = None  # the latest, whose figures a live view shows

    @property
    def filter(self) -> Filter:
        return self._filter

    def __call__(
        self,
        image: np.ndarray[Any, np.dtype[Sample]],
        out: np.ndarray[Any, np.dtype[Sample]] | None = None,
    ) -> np.ndarray[Any, np.dtype[Sample]]:
        """The sharpened picture, in the image's shape and type.

        `image` holds uint8, uint16, float32 or float64, with any strides. Integers saturate;
        floats are nominally 0 to 1 and are not clipped. `out` may be, or overlap, `image`.
        """
        check_array(image)
        plans = self._plans.get((image.shape, image.dtype)) or self._plan(image)
        if out is None:
            out = np.empty(image.shape, image.dtype)
        for plan in plans:
            if not plan.run(image, out):
                _run_on_copy(plans[plans.index(plan) :], image, out)
                break
            image = out
        return out

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_plans": {}, "_auto": None}

    def _like(self, filter: Filter | str, layout: Layout | None) -> Self:
        """A sharpener with the same options, for another filter or layout."""
        other = copy(self)
        other._filter, other._layout = as_filter(filter), layout
        return other

    def _plan(self, image: Pixels) -> list[Pass]:
        sample = np.dtype(sample_of(image, self._bits))
        geometry = geometry_of(image.shape, self._layout)
        planner = Planner(
            geometry, sample, self._bits, self._channels, self._threads, self._black_and_white
        )
        plans: list[Pass] = []
        for step in self._filter._steps():
            plans.append(planner.pass_for(step))
            if geometry.layout != "grey" and (chroma := step._for_chroma()):
                plans.append(planner.chroma_pass(self._like(chroma, None)))
        if len(self._plans) >= _MAX_PLANNED_SHAPES:
            self._plans.clear()
        self._plans[image.shape, image.dtype] = plans
        self._auto = planner.autos[-1] if planner.autos else self._auto
        return plans


def _run_on_copy(plans: list[Pass], image: Pixels, out: Pixels) -> None:
    """For memory that the core cannot take: odd strides, a foreign byte order, an overlap."""
    check_out(out, image)
    plain = np.array(image, dtype=image.dtype.name, order="C")
    for plan in plans:
        if not plan.run(plain, plain):
            raise AssertionError("the core refused a plain array")
    np.copyto(out, plain)


def sharpen(
    image: np.ndarray[Any, np.dtype[Sample]],
    filter: Filter | str = DEFAULT_FILTER,
    *,
    out: np.ndarray[Any, np.dtype[Sample]] | None = None,
    **options: Unpack[Options],
) -> np.ndarray[Any, np.dtype[Sample]]:
    """Sharpens one picture: `Sharpener(filter, **options)(image, out=out)`.

    >>> sharpen(np.array([[100, 100, 120, 120]], np.uint8), "laplacian").tolist()
    [[100, 90, 130, 120]]
    """
    return Sharpener(filter, **options)(image, out=out)

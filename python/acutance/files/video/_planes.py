"""Applies each kind of operation in place to a frame's planes, each in its own layout."""

from collections.abc import Callable
from functools import partial

import numpy as np
from av import VideoFrame

from acutance._geometry import fields_of
from acutance._holes import Treatment, by_channel, treat_visible
from acutance._pixels import Pixels
from acutance.files._operations import Calling, Filtering, Function, Operation, Restoration
from acutance.files.video._sampling import sample_in
from acutance.filters import Filter, PlanarSharpener, Sharpener, for_video
from acutance.media.orientation import Orientation
from acutance.media.ranges import SampleRange, TreatmentFor
from acutance.media.video.frames import Converter, alpha_of, planes_of, range_of
from acutance.media.video.parameters import may_be_measurements, orientation_of
from acutance.media.video.pixel_formats import depth_of, subsampling

OnFrames = Callable[[VideoFrame], None]


def on_frames(
    operation: Operation, first: VideoFrame, sample_range: SampleRange | None, *, is_sequence: bool
) -> OnFrames:
    """What works in place on `first`, and on the frames that follow it, with a new history.

    They all have its format and size, and are interlaced if it is. A sequence's stills may be
    slices or exposures, so a filter does not use earlier ones unasked.
    """
    match operation:
        case Filtering(filter):
            apart = operation.is_apart(may_be_measurements=may_be_measurements(first))
            return _sharpening(
                filter if is_sequence else for_video(filter), first, sample_range, apart=apart
            )
        case Restoration(kernel):
            return (_restoring_each if callable(kernel) else _restoring)(
                operation, first, sample_range
            )
        case Calling():
            return _ThroughBgr(operation.checked, first)


def _sharpening(
    filter: Filter, first: VideoFrame, sample_range: SampleRange | None, *, apart: bool
) -> OnFrames:
    """Only grey and RGB have a range. Planes that are filtered `apart` include YUV's chroma."""
    bits, interlaced = depth_of(first.format), bool(first.interlaced_frame)
    if first.format.is_rgb or sample_range:

        def for_peak(peak: int) -> Sharpener:
            return Sharpener(filter, bits=peak.bit_length() if peak > 1 else None)

        make = _within(sample_range, for_peak, first, apart=apart)
        return _ByFields(make, fields_of(interlaced), Orientation()).on_whole
    planar = partial(PlanarSharpener, filter, bits=bits, interlaced=interlaced)
    sharpener = planar(range=range_of(first))
    if apart:
        each = [sharpener, planar(range="full"), planar(range="full")]

        def sharpen_each(frame: VideoFrame) -> None:
            for own, plane in zip(each, planes_of(frame), strict=False):
                own(plane, [], alpha_of(frame) if own is sharpener else None)

        return sharpen_each

    def sharpen(frame: VideoFrame) -> None:
        planes = planes_of(frame)
        sharpener(planes[0], planes[1:3], alpha_of(frame))

    return sharpen


def _restoring_each(
    restoration: Restoration, first: VideoFrame, sample_range: SampleRange | None
) -> OnFrames:
    """Every frame, or every field, gets a kernel of its own."""

    def restore(frame: VideoFrame) -> None:
        for index, rows in enumerate(fields_of(bool(first.interlaced_frame))):
            sample = sample_in(frame, like=first, second_field=index == 1).within(sample_range)
            _restoring(restoration.settled_on(sample), first, sample_range, only=rows)(frame)

    return restore


def _restoring(
    restoration: Restoration,
    first: VideoFrame,
    sample_range: SampleRange | None,
    only: slice | None = None,
) -> OnFrames:
    """Chroma is restored too, with the kernel as its coarser samples see it."""
    interlaced, shown = bool(first.interlaced_frame), orientation_of(first)
    range = "full" if sample_range else range_of(first)

    def for_plane(across: int, down: int, *, is_chroma: bool) -> _ByFields:
        down = 2 * down if interlaced else down
        steps = (across, down) if shown.transposed else (down, across)
        for_peak = partial(restoration.for_plane, range=range, steps=steps, is_chroma=is_chroma)
        apart = restoration.is_apart(may_be_measurements=may_be_measurements(first))
        make = _within(sample_range, for_peak, first, apart=apart)
        return _ByFields(make, [only] if only else fields_of(interlaced), shown)

    main = for_plane(1, 1, is_chroma=False)
    if first.format.is_rgb:
        return main.on_whole
    chroma = [for_plane(*subsampling(first.format), is_chroma=True) for _ in "uv"]

    def restore(frame: VideoFrame) -> None:
        planes = planes_of(frame)
        main.on_plane(planes[0], alpha_of(frame))
        for plane, treatment in zip(planes[1:3], chroma, strict=False):
            treatment.on_plane(plane, None)

    return restore


def _within(
    sample_range: SampleRange | None, for_peak: TreatmentFor, first: VideoFrame, *, apart: bool
) -> Callable[[], Treatment]:
    peak = 2 ** depth_of(first.format) - 1
    make = (
        partial(sample_range.treatment, for_peak, np.min_scalar_type(peak))
        if sample_range
        else partial(for_peak, peak)
    )
    return partial(by_channel, make) if apart and first.format.is_rgb else make


class _ByFields:
    """Two fields are two moments in time, so each has a treatment and a history of its own."""

    def __init__(
        self, make: Callable[[], Treatment], fields: list[slice], shown: Orientation
    ) -> None:
        self._fields = [(rows, make()) for rows in fields]
        self._shown = shown

    def on_plane(self, pixels: Pixels, alpha: Pixels | None) -> None:
        for rows, treatment in self._fields:
            if not len(pixels[rows]):  # one row is one field
                continue
            seen = None if alpha is None else self._shown.upright(alpha[rows])
            treat_visible(self._shown.upright(pixels[rows]), seen, treatment)

    def on_whole(self, frame: VideoFrame) -> None:
        """Of grey or RGB."""
        planes = planes_of(frame)
        if len(planes) == 1:
            self.on_plane(planes[0], alpha_of(frame))
            return
        green, blue, red = planes[:3]
        colour = np.dstack([red, green, blue])
        self.on_plane(colour, alpha_of(frame))
        red[:], green[:], blue[:] = np.moveaxis(colour, 2, 0)


class _ThroughBgr:
    """Applies a function that works on BGR to frames in any format."""

    def __init__(self, function: Function, first: VideoFrame) -> None:
        size = first.width, first.height
        self._function = function
        self._to_bgr = Converter("bgr24" if depth_of(first.format) == 8 else "bgr48le", *size)
        self._back = Converter(first.format.name, *size, like=first)

    def __call__(self, frame: VideoFrame) -> None:
        bgr = self._to_bgr(frame)
        [pixels] = planes_of(bgr)
        result = self._function(pixels.copy())
        # The trip through BGR is lossy, so pixels that the function leaves alone are spared it.
        differs = result != pixels
        changed = differs[..., 0] | differs[..., 1] | differs[..., 2]
        pixels[:] = result
        in_chroma = _in_any_of(changed, *subsampling(frame.format))
        masks = changed, in_chroma, in_chroma
        # A fourth plane or channel is alpha.
        for plane, new, mask in zip(
            planes_of(frame), planes_of(self._back(bgr)), masks, strict=False
        ):
            np.copyto(
                np.atleast_3d(plane)[..., :3], np.atleast_3d(new)[..., :3], where=mask[..., None]
            )


def _in_any_of(mask: Pixels, across: int, down: int) -> Pixels:
    """For each block of that size, whether any of it is set."""
    blocks = mask[::down, ::across].copy()
    for y, x in np.ndindex(down, across):
        part = mask[y::down, x::across]
        blocks[: part.shape[0], : part.shape[1]] |= part
    return blocks

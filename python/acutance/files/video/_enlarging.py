"""Enlarges a frame's planes into a larger frame's, each in its own layout."""

from collections.abc import Callable
from functools import partial

import numpy as np
from av import VideoFrame

from acutance._holes import Treatment, by_channel, fill_hidden
from acutance._sizing import Size
from acutance.files._operations import Filtering
from acutance.filters import CENTRED, Enlarger, Filter, PlanarEnlarger, Site, enlarge, for_video
from acutance.media.ranges import SampleRange
from acutance.media.video.frames import alpha_of, planes_of, range_of
from acutance.media.video.parameters import may_be_measurements
from acutance.media.video.pixel_formats import depth_of

ToLarger = Callable[[VideoFrame, VideoFrame], None]


def to_larger(
    by: Filtering | None,
    first: VideoFrame,
    *,
    size: Size,
    site: Site,
    sample_range: SampleRange | None,
    is_sequence: bool,
) -> ToLarger:
    """For `first` and the frames that follow it, with a new history. `site` is the chroma's."""
    if by is None:
        return partial(_bicubically, site)
    filter, bits = by.filter if is_sequence else for_video(by.filter), depth_of(first.format)
    apart = by.is_apart(may_be_measurements=may_be_measurements(first))
    if first.format.is_rgb or sample_range:
        make = partial(_treatment, filter, size, bits, sample_range)
        return partial(_as_one_array, by_channel(make) if apart and first.format.is_rgb else make())
    planar = partial(PlanarEnlarger, filter, bits=bits, site=site)
    if apart and site == CENTRED:  # the network keeps no other site
        each = [planar(range=range_of(first)), planar(range="full"), planar(range="full")]
        return partial(_plane_by_plane, each)
    enlarger = planar(range=range_of(first))
    return lambda frame, larger: enlarger(planes_of(frame), planes_of(larger))


def _bicubically(site: Site, frame: VideoFrame, larger: VideoFrame) -> None:
    sites = CENTRED, site, site, CENTRED
    for plane, out, own in zip(planes_of(frame), planes_of(larger), sites, strict=False):
        enlarge(plane, out, depth_of(frame.format), own)


def _treatment(
    filter: Filter, size: Size, bits: int, sample_range: SampleRange | None
) -> Treatment:
    def for_peak(peak: int) -> Enlarger:
        return Enlarger(filter, size, bits=peak.bit_length() if peak > 1 else None)

    peak = 2**bits - 1
    return (
        sample_range.treatment(for_peak, np.min_scalar_type(peak))
        if sample_range
        else for_peak(peak)
    )


def _plane_by_plane(enlargers: list[PlanarEnlarger], frame: VideoFrame, larger: VideoFrame) -> None:
    for own, plane, out in zip(enlargers, planes_of(frame), planes_of(larger), strict=False):
        own([plane], [out])
    _alpha_into(larger, frame)


def _as_one_array(treatment: Treatment, frame: VideoFrame, larger: VideoFrame) -> None:
    """Of grey or RGB."""
    planes, outs, alpha = planes_of(frame), planes_of(larger), alpha_of(frame)
    if len(planes) == 1 and planes[0].shape[2:] != (4,):
        treatment(planes[0], outs[0])
        return
    if len(planes) == 1:
        colour, result = planes[0][..., :3].copy(), outs[0][..., :3]
    else:
        green, blue, red = planes[:3]
        colour, result = np.dstack([red, green, blue]), np.empty((*outs[0].shape, 3), red.dtype)
    fill_hidden(colour, alpha)
    treatment(colour, result)
    if len(planes) > 1:
        outs[2][:], outs[0][:], outs[1][:] = np.moveaxis(result, 2, 0)
    _alpha_into(larger, frame)


def _alpha_into(larger: VideoFrame, frame: VideoFrame) -> None:
    alpha, out = alpha_of(frame), alpha_of(larger)
    if alpha is not None and out is not None:
        out[:] = enlarge(alpha, np.empty(out.shape, out.dtype), depth_of(frame.format))

"""A frame as something to measure."""

import numpy as np
from av import VideoFrame

from acutance.files._sample import Sample
from acutance.media.video.frames import planes_of
from acutance.media.video.parameters import may_be_measurements, orientation_of
from acutance.media.video.pixel_formats import depth_of


def sample_in(frame: VideoFrame, *, like: VideoFrame, second_field: bool = False) -> Sample:
    """`frame` is in a working format, and is turned and interlaced as `like` is."""
    format, planes = frame.format, planes_of(frame)
    is_gbr = format.is_rgb and format.is_planar
    pixels = np.dstack([planes[1], planes[0], planes[2]]) if is_gbr else planes[0]
    if format.is_rgb and format.name.startswith("bgr"):
        pixels = pixels[..., 2::-1]
    if second_field:  # in place of the first, too
        pixels = pixels[np.minimum(np.arange(len(pixels)) | 1, len(pixels) - 1)]
    orientation = orientation_of(like)
    return Sample(
        orientation.upright(pixels),
        depth_of(format) if pixels.itemsize == 2 else None,
        int(orientation.transposed) if like.interlaced_frame and like.height > 1 else None,
        has_others=bool(like.interlaced_frame),
        may_be_measurements=may_be_measurements(frame),
    )

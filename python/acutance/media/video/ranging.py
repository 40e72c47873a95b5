"""Finds one range for all the frames of a video."""

from collections.abc import Iterable
from functools import cache, partial

import av
import numpy as np
from av.video.format import VideoFormat

from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.ranges import RangeEstimator, SampleRange
from acutance.media.report import Report
from acutance.media.video.frames import Converter, planes_of
from acutance.media.video.pixel_formats import depth_of, is_grey, is_rgb, working_format
from acutance.media.video.reading.part import Part


def range_of_sequence(input: Input, encoding: Encoding, report: Report) -> SampleRange | None:
    """None too for any other input."""
    if not input.sequence:
        return None
    from acutance.media.stills.ranging import SharedRange
    from acutance.media.stills.reading import frame_in

    files = input.files
    return SharedRange(files, len(files), encoding.sample_range, report.notes)(
        frame_in(files[0])
    ).sample_range


def range_of_frames(
    input: Input, encoding: Encoding, first: av.VideoFrame, report: Report
) -> SampleRange | None:
    """It reads a file through once more, unless its frames soon prove to fill their 16 bits."""
    asked, working = encoding.sample_range, working_format(first.format)
    if not (is_grey(working) or is_rgb(working)):
        if asked:
            report.warnings.append("--bits and --range were not used: YUV states its own range")
        return None
    if not asked and (depth_of(working) < 16 or first.format.components[0].bits > 16):
        return None
    if input.path is not None:
        with Part(input, encoding) as part:
            estimator = _estimated(part.frames(), working, asked)
        sample_range, notes = estimator.conclusion(asked, None)
        report.notes += notes
        return sample_range
    sample_range, _ = _estimated([first], working, asked).conclusion(asked, None)
    if sample_range and not asked:
        report.notes.append(
            f"the first frame's samples run only from {sample_range}, but a pipe cannot be read "
            "ahead; if all do, say so with --bits or --range"
        )
    return sample_range if asked else None


def _estimated(
    frames: Iterable[av.VideoFrame], working: VideoFormat, asked: SampleRange | None
) -> RangeEstimator:
    depth = depth_of(working)
    estimator = RangeEstimator(np.min_scalar_type(2**depth - 1), 2**depth - 1)
    converter_for = cache(partial(Converter, working.name))  # a size may change midway
    for frame in frames:
        converted = converter_for(frame.width, frame.height)(frame)
        for plane in planes_of(converted)[:3]:
            estimator.add(np.atleast_3d(plane)[..., :3])
        if estimator.fills_its_type and not asked:
            break
    return estimator

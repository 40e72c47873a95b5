"""Finds one range for all the frames of a video."""

from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path

import av
import numpy as np
from av.video.format import VideoFormat

from acutance.files._encoding import Encoding
from acutance.files._job import Report
from acutance.files._sequences import Numbered, files_of
from acutance.files._spans import Span, Survey
from acutance.files.video._frames import Converter, planes_of
from acutance.files.video._pixel_formats import depth_of, is_grey, is_rgb, working_format
from acutance.files.video.reading._part import Part


def span_of_sequence(input: Path | None, encoding: Encoding, report: Report) -> Span | None:
    """None too for any other input."""
    if input is None or not Numbered.at(input):
        return None
    from acutance.files.stills._ranging import Ranging
    from acutance.files.stills._reading import frame_in

    files = files_of(input)
    return Ranging(files, len(files), encoding.span, report.notes)(frame_in(files[0])).span


def span_of_frames(
    input: Path | None, encoding: Encoding, first: av.VideoFrame, report: Report
) -> Span | None:
    """It reads a file through once more, unless its frames soon prove to fill their 16 bits."""
    asked, working = encoding.span, working_format(first.format)
    if not (is_grey(working) or is_rgb(working)):
        if asked:
            report.warnings.append("--bits and --range were not used: YUV states its own range")
        return None
    if not asked and (depth_of(working) < 16 or first.format.components[0].bits > 16):
        return None
    if input is not None:
        with Part(input, encoding) as part:
            span, notes = _survey(part.frames(), working, asked).conclusion(asked, None)
        report.notes += notes
        return span
    span, _ = _survey([first], working, asked).conclusion(asked, None)
    if span and not asked:
        report.notes.append(
            f"the first frame's samples run only from {span}, but a pipe cannot be read ahead; "
            "if all do, say so with --bits or --range"
        )
    return span if asked else None


def _survey(frames: Iterable[av.VideoFrame], working: VideoFormat, asked: Span | None) -> Survey:
    depth = depth_of(working)
    survey = Survey(np.min_scalar_type(2**depth - 1), 2**depth - 1)
    converter_for = cache(partial(Converter, working.name))  # a size may change midway
    for frame in frames:
        converted = converter_for(frame.width, frame.height)(frame)
        for plane in planes_of(converted)[:3]:
            survey.add(np.atleast_3d(plane)[..., :3])
        if survey.fills_its_type and not asked:
            break
    return survey

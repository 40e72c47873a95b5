"""Sharpens one file into another."""

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from acutance._arguments import refuse_options
from acutance._imports import needs
from acutance.files._job import Encoding, Job, Progress, Summary, checked_progress
from acutance.files._operations import Calling, Filtering, Function, Operation
from acutance.files._paths import as_path, check_input, check_output
from acutance.files.stills._formats import format_for, is_still_job
from acutance.filters import DEFAULT_FILTER, Filter, Rational, as_filter

# Ramponi and Polesel's settings for it: enlarging widens every halo.
_BEFORE_ENLARGING = Rational(amount=0.5, g0=1000)


def process(
    input: str | os.PathLike[str],
    output: str | os.PathLike[str],
    filter: Filter | str | Function = DEFAULT_FILTER,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
    **encoding: Any,
) -> Summary:
    """Sharpens a video or a still, and changes nothing else that the output's format can hold.

    The output appears whole or not at all.

    Args:
        input: A file, whose format is told from its content, or "-" for YUV4MPEG2.
        output: A file, whose extension chooses the format, or "-" for YUV4MPEG2.
        filter: A filter, its text form, or a function from one BGR picture to another of the same
            shape and type: uint8, or uint16 for deep input. It is called on this thread, in order.
        overwrite: Whether an existing output may be replaced. The input never is.
        progress: Called after each frame with the frames done and the total, or None for a
            total that the file does not state.
        **encoding: `lossless`, `compare` and `scale`; for video also `codec`, `crf`, `preset`,
            `start` and `duration`. They are the options of `acutance sharpen`.

    Raises:
        FileError: The input cannot be read, or the output cannot be written.
    """
    chosen, settings = operation_and_encoding(filter, encoding)
    source, target = path_or_pipe("input", input), path_or_pipe("output", output)
    return run(Job(source, target, chosen, settings, overwrite, checked_progress(progress)))


def operation_and_encoding(
    filter: Filter | str | Function, options: Mapping[str, Any]
) -> tuple[Operation, Encoding]:
    refuse_options(options, [field.name for field in fields(Encoding)])
    encoding = Encoding(**options)
    if filter is DEFAULT_FILTER and encoding.scale > 1:
        return Filtering(_BEFORE_ENLARGING), encoding
    if callable(filter) and not isinstance(filter, type):
        return Calling(filter), encoding
    return Filtering(as_filter(filter)), encoding


def run(job: Job) -> Summary:
    if job.input is not None:
        check_input(job.input)
    if job.output is not None:
        check_output(job.output, overwrite=job.overwrite, input=job.input)

    if job.input and job.output and is_still_job(job.input, job.output):
        with needs("pillow", "working on stills"):
            from acutance.files.stills._sharpen import sharpen_still
        return sharpen_still(job, job.input, job.output)
    with needs("av", "working on video"):
        from acutance.files.video._transcode import sharpen_video
    return sharpen_video(job)


def check_formats(input: Path, output: Path) -> None:
    """For a job that has much to do before it opens its output."""
    if is_still_job(input, output):
        format_for(output)
        return
    with needs("av", "working on video"):
        from acutance.files.video._containers import container_for
    container_for(output)


def path_or_pipe(name: str, value: object) -> Path | None:
    return None if value == "-" else as_path(name, value)

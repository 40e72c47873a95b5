"""Sharpens one file into another."""

import os
import shutil
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import fields
from pathlib import Path
from typing import Any

from acutance._arguments import refuse_options
from acutance._errors import ArgumentError
from acutance._imports import needs
from acutance.files._job import Job, Progress, checked_progress
from acutance.files._operations import Calling, Filtering, Function, Operation
from acutance.files._workers import workers_of
from acutance.filters import DEFAULT_FILTER, Filter, as_filter
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input, is_sequence_output
from acutance.media.paths import as_path, writing
from acutance.media.report import Summary
from acutance.media.sequences import check_target
from acutance.media.still_formats import BY_SUFFIX, format_for


def process(
    input: str | os.PathLike[str],
    output: str | os.PathLike[str],
    filter: Filter | str | Function = DEFAULT_FILTER,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    **encoding: Any,
) -> Summary:
    """Sharpens a video or a still, and changes nothing else that the output's format can hold.

    The output appears whole or not at all.

    Args:
        input: A file, whose format is told from its content; a numbered sequence, such as
            "frame_%04d.png"; or "-" for YUV4MPEG2.
        output: A file, whose extension chooses the format; a numbered sequence; or "-".
        filter: A filter, its text form, or a function from one BGR picture to another of the same
            shape and type: uint8, or uint16 for deep input. It is called on this thread, in order.
        overwrite: Whether an existing output may be replaced. The input never is.
        progress: Called after each frame with the frames done and the total, or None for a
            total that the file does not state.
        executor: Splits a video over its workers, which must see the same paths. A function is
            then called there, on each piece's frames in order. It is not shut down.
        jobs: How many pieces the executor works on at once; by default one for each core.
        **encoding: `lossless`, `compare`, `scale` or `fit`, `channels`, and `bits` or `range`; for
            video also `codec`, `crf`, `preset`, `pixel_format`, `start`, `duration`, `fps`,
            `fields` and `salvage`. They are the options of `acutance sharpen`.

    Returns:
        The number of frames written, with any warnings and notes.

    Raises:
        FileError: The input cannot be read, or the output cannot be written.
        ValueError, TypeError: The filter or an option cannot be used.
    """
    chosen, settings = operation_and_encoding(filter, encoding)
    source, target = path_or_pipe("input", input), path_or_pipe("output", output)
    report, workers = checked_progress(progress), workers_of(executor, jobs)
    return run(Job(Input(source), target, chosen, settings, overwrite, report, workers))


def operation_and_encoding(
    filter: Filter | str | Function, options: Mapping[str, Any]
) -> tuple[Operation, Encoding]:
    refuse_options(options, [field.name for field in fields(Encoding)])
    encoding = Encoding(**options)
    if callable(filter) and not isinstance(filter, type):
        if encoding.channels:
            raise ArgumentError("channels is for a filter; a function gets all three")
        return Calling(filter), encoding
    return Filtering(as_filter(filter), encoding.channels), encoding


def run(job: Job) -> Summary:
    job.input.checked()
    if job.output is not None:
        check_target(job.output, overwrite=job.overwrite, input=job.input.path)

    if job.output and job.input.stays_still_in(job.output):
        with needs("pillow", "working on stills"):
            from acutance.files.stills._sharpen import sharpen_still
        return sharpen_still(job, job.output)
    with needs("av", "working on video"):
        from acutance.files.video._transcode import sharpen_video
    return sharpen_video(job)


def copied(job: Job) -> Summary | None:
    """For a job that changes no pixel: the input's own bytes, unless it asks for another form."""
    input, path, output = job.input, job.input.path, job.output
    if path is None or output is None or input.sequence or is_sequence_output(output):
        return None
    format, suffix = input.format, output.suffix.lower()
    is_alike = BY_SUFFIX.get(suffix) is format if format else suffix == path.suffix.lower()
    is_plain = job.encoding.without(("lossless", "bits", "range", "channels")) == Encoding()
    if not (is_alike and is_plain and (format is None) != input.stays_still_in(output)):
        return None
    check_target(output, overwrite=job.overwrite, input=path)
    with job.draft() as draft, writing(output):
        shutil.copyfile(path, draft)
    return Summary(_frames_in(input), notes=("the input was copied as it is",))


def _frames_in(input: Input) -> int:
    if input.is_still:
        from acutance.media.stills.reading import read_still

        return read_still(input)[1].count
    from acutance.media.video.reading.part import Part

    with Part(input, Encoding()) as part:
        return len(part.index().times)


def check_formats(input: Path, output: Path) -> None:
    """For a job that has much to do before it opens its output."""
    if Input(input).stays_still_in(output) or is_sequence_output(output):
        format_for(output)
        return
    with needs("av", "working on video"):
        from acutance.media.video.containers import container_for
    container_for(output)


def can_be_split(input: Path, output: Path) -> bool:
    """Only a video that is encoded into one file."""
    from acutance.media.video.containers import CONTAINERS, Y4M

    source = Input(input).checked()
    is_encoded = CONTAINERS.get(output.suffix.lower(), Y4M) is not Y4M
    return is_encoded and not source.stays_still_in(output)


def path_or_pipe(name: str, value: object) -> Path | None:
    return None if value == "-" else as_path(name, value)

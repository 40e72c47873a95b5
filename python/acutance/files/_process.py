"""Sharpens one file into another."""

import os
from dataclasses import fields
from typing import Any

from acutance._arguments import described, refuse_options
from acutance._errors import ArgumentTypeError
from acutance._packages import needs
from acutance.files._job import Encoding, Job, Progress, Summary
from acutance.files._paths import as_path, check_input, check_output
from acutance.filters._base import Filter
from acutance.filters._parse import as_filter
from acutance.filters._stencils import DEFAULT_FILTER


def process(
    input: str | os.PathLike[str],
    output: str | os.PathLike[str],
    filter: Filter | str = DEFAULT_FILTER,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
    **encoding: Any,
) -> Summary:
    """Sharpens a video or a still. The output appears whole or not at all.

    Video is sharpened on its luma plane, at its own depth, and keeps its sound and timestamps.

    Args:
        output: Its extension chooses the format.
        overwrite: Whether an existing output may be replaced. The input never is.
        progress: Called after each frame with the frames done and the total, or None for a
            total that the file does not state.
        **encoding: `lossless`, and for video `codec`, `crf` and `preset`.

    Raises:
        FileError: The input cannot be read, or the output cannot be written.
    """
    refuse_options(encoding, [field.name for field in fields(Encoding)])
    if progress is not None and not callable(progress):
        raise ArgumentTypeError(f"progress must be a function, not {described(progress)}")
    job = Job(
        as_path("input", input),
        as_path("output", output),
        as_filter(filter),
        Encoding(**encoding),
        overwrite,
        progress if progress is not None else lambda done, total: None,
    )
    check_input(job.input)
    check_output(job.output, overwrite=overwrite, input=job.input)

    with needs("pillow", "sharpening files"):
        from acutance.files import _still
    if _still.is_for(job):
        return _still.sharpen_still(job)
    with needs("av", "sharpening video"):
        from acutance.files._video import sharpen_video
    return sharpen_video(job)

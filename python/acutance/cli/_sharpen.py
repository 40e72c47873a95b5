"""acutance sharpen"""

from typing import Annotated

import typer

from acutance.cli._options import (
    Codec,
    Compare,
    Crf,
    Duration,
    Filters,
    Lossless,
    Overwrite,
    Preset,
    Start,
    chosen_filter,
)
from acutance.cli._progress import file_job


def sharpen(
    input: Annotated[
        str, typer.Argument(metavar="INPUT", help="A video or a still; - for YUV4MPEG2.")
    ],
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Its extension chooses the format; - for YUV4MPEG2.",
        ),
    ],
    filters: Filters = None,
    lossless: Lossless = False,
    codec: Codec = None,
    crf: Crf = None,
    preset: Preset = None,
    start: Start = None,
    duration: Duration = None,
    compare: Compare = False,
    scale: Annotated[
        float, typer.Option(metavar="N", help="Sharpen, then enlarge by this factor.")
    ] = 1,
    overwrite: Overwrite = False,
) -> None:
    """Sharpen a video or a still, and change nothing else."""
    from acutance.files._process import process

    filter = chosen_filter(filters)
    with file_job("Sharpening", None if output == "-" else output) as job:
        job.summary = process(
            input,
            output,
            filter,
            overwrite=overwrite,
            progress=job.progress,
            lossless=lossless,
            codec=codec,
            crf=crf,
            preset=preset,
            start=start,
            duration=duration,
            compare=compare,
            scale=scale,
        )

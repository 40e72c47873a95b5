"""acutance sharpen"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from acutance.cli._options import Filters, Overwrite, chosen_filter
from acutance.cli._reporting import tell

if TYPE_CHECKING:
    from acutance.files._job import Progress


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
    lossless: Annotated[bool, typer.Option("--lossless", help="Keep every sample.")] = False,
    codec: Annotated[
        str | None, typer.Option(metavar="NAME", help="The video encoder, such as libx265.")
    ] = None,
    crf: Annotated[
        float | None, typer.Option(metavar="N", help="The encoder's quality; lower is better.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(metavar="NAME", help="The encoder's effort, such as veryfast.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="Begin here: seconds, or like 1:02:03.5.")
    ] = None,
    duration: Annotated[str | None, typer.Option(metavar="TIME", help="Take only so much.")] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Write before and after, side by side.")
    ] = False,
    scale: Annotated[
        float, typer.Option(metavar="N", help="Sharpen, then enlarge by this factor.")
    ] = 1,
    overwrite: Overwrite = False,
) -> None:
    """Sharpen a video or a still, and change nothing else."""
    from acutance.files._process import process

    filter = chosen_filter(filters)
    started = time.monotonic()
    with _progress_bar() as progress:
        summary = process(
            input,
            output,
            filter,
            overwrite=overwrite,
            progress=progress,
            lossless=lossless,
            codec=codec,
            crf=crf,
            preset=preset,
            start=start,
            duration=duration,
            compare=compare,
            scale=scale,
        )
    for warning in summary.warnings:
        tell(f"Warning: {warning}")
    if output == "-":
        return
    frames = "1 frame" if summary.frames == 1 else f"{summary.frames} frames"
    tell(f"Wrote {output!r}: {frames} in {time.monotonic() - started:.1f} s")


@contextmanager
def _progress_bar() -> Iterator["Progress"]:
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    with progress.Progress(
        progress.TextColumn("Sharpening"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)

"""acutance measure"""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from acutance.cli._help import Help
from acutance.cli._options import (
    AsJson,
    Bits,
    CaFile,
    Insecure,
    Overwrite,
    Range,
    box_in,
    from_environment,
)
from acutance.cli._plots import checked_plot, edge_figure, save_plot
from acutance.cli._reporting import tell

if TYPE_CHECKING:
    from acutance.files import Sample
    from acutance.media.encoding import Encoding

_SETTLING = 1  # seconds that a camera gets to set its exposure
_FRAMES_APART = 4


HELP = Help(
    {
        "How soft and noisy is this photo?": "measure photo.jpg",
        "One edge of a chart, with a plot": "measure chart.png --edge 120,80,64,64 --plot mtf.png",
    },
    {
        "Main options": "--edge --plot --json --overwrite",
        "Scientific pictures": "--bits --range",
        "The network": "--ca-file --insecure",
    },
)


def measure(
    input: Annotated[
        str,
        typer.Argument(
            metavar="INPUT",
            help="A still, a video, a camera's index, a URL, env:NAME for one, or demo.",
        ),
    ],
    edge: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,W,H", help="A box around one straight edge; by default one is looked for."
        ),
    ] = None,
    plot: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Draw the edge's response: .png, .svg or .pdf."),
    ] = None,
    bits: Bits = None,
    range: Range = None,
    ca_file: CaFile = None,
    insecure: Insecure = False,
    as_json: AsJson = False,
    overwrite: Overwrite = False,
) -> None:
    """Measure blur, noise and edges, and say which filter to use."""
    from acutance.cli._findings import findings_in
    from acutance.live import file_named_by
    from acutance.media.encoding import Encoding
    from acutance.media.sequences import files_of

    box, input = box_in("--edge", edge), from_environment(input)
    file = file_named_by(input)
    chart = checked_plot(plot, overwrite=overwrite, input=file)

    encoding, notes = Encoding(bits=bits, range=range), list[str]()  # type: ignore[arg-type]
    findings = findings_in(
        _samples(input, file, encoding, notes, ca_file=ca_file, insecure=insecure), box
    )
    for note in notes:
        tell(f"Note: {note}")
    print(json.dumps(findings.as_json(), indent=2) if as_json else findings.in_words())
    if chart is not None:
        save_plot(
            edge_figure(findings), chart, overwrite=overwrite, inputs=files_of(file) if file else []
        )


def _samples(
    input: str, file: Path | None, encoding: "Encoding", notes: list[str], **trust: Any
) -> Iterator["Sample"]:
    from acutance.files import FRAMES, Sample, samples_of

    if file is not None:
        yield from samples_of(file, encoding, notes)
        return
    from acutance.live import stream

    with stream(
        input, reconnect=False, bits=encoding.bits, range=encoding.range, **trust
    ) as frames:
        settled = (frame for frame in frames if frame.time >= _SETTLING or not frames.live)
        for frame in islice(settled, 0, FRAMES * _FRAMES_APART, _FRAMES_APART):
            is_stretched = frame.full_depth is not frame.image  # to its range, already
            yield Sample(frame.original).within(None if is_stretched else encoding.sample_range)

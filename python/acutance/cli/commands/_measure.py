"""acutance measure"""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from acutance.cli._help import Help
from acutance.cli._options import AsJson, Bits, Overwrite, Range, box_in
from acutance.cli._plots import checked_plot, edge_figure, save_plot
from acutance.cli._reporting import tell

if TYPE_CHECKING:
    from acutance.files import Encoding, Sample

_SETTLING = 1  # seconds that a camera gets to set its exposure
_FRAMES_APART = 4


HELP = Help(
    {
        "How soft and noisy is this photo?": "measure photo.jpg",
        "One edge of a chart, with a plot": "measure chart.png --edge 120,80,64,64 --plot mtf.png",
    },
    {"Main options": "--edge --plot --json --overwrite", "Scientific pictures": "--bits --range"},
)


def measure(
    input: Annotated[
        str,
        typer.Argument(metavar="INPUT", help="A still, a video, a camera's index, a URL or demo."),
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
    as_json: AsJson = False,
    overwrite: Overwrite = False,
) -> None:
    """Measure blur, noise and edges, and say which filter to use."""
    from acutance.cli._findings import findings_in
    from acutance.files import Encoding, files_of
    from acutance.live import file_named_by

    box = box_in("--edge", edge)
    file = file_named_by(input)
    chart = checked_plot(plot, overwrite=overwrite, input=file)

    encoding, notes = Encoding(bits=bits, range=range), list[str]()  # type: ignore[arg-type]
    findings = findings_in(_samples(input, file, encoding, notes), box)
    for note in notes:
        tell(f"Note: {note}")
    print(json.dumps(findings.as_json(), indent=2) if as_json else findings.in_words())
    if chart is not None:
        save_plot(
            edge_figure(findings), chart, overwrite=overwrite, inputs=files_of(file) if file else []
        )


def _samples(
    input: str, file: Path | None, encoding: "Encoding", notes: list[str]
) -> Iterator["Sample"]:
    from acutance.files import FRAMES, Sample, samples_of

    if file is not None:
        yield from samples_of(file, encoding, notes)
        return
    from acutance.live import stream

    with stream(input, reconnect=False) as frames:
        settled = (frame for frame in frames if frame.time >= _SETTLING or not frames.live)
        for frame in islice(settled, 0, FRAMES * _FRAMES_APART, _FRAMES_APART):
            yield Sample(frame.original).within(encoding.span)

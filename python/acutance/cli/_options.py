"""Options that several commands take."""

from typing import Annotated

import typer

from acutance.filters._base import Filter
from acutance.filters._chain import in_sequence
from acutance.filters._parse import parse_filter
from acutance.filters._stencils import DEFAULT_FILTER

Filters = Annotated[
    list[str] | None,
    typer.Option(
        "--filter",
        "-f",
        metavar="FILTER",
        help="rational (the default), laplacian or gaussian, with settings after a colon: "
        "gaussian:sigma=2,amount=0.8. Or another tool's own settings, such as ffmpeg:5:5:1.0, "
        "pillow:2,150,3, imagemagick:0x1+1+0.05 or gimp-sharpen:40. Repeat it to chain filters.",
    ),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an existing output file.")]


def chosen_filter(texts: list[str] | None) -> Filter:
    return in_sequence(*map(parse_filter, texts)) if texts else DEFAULT_FILTER

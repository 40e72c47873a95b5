"""Options that several commands take."""

import os
import re
from typing import Annotated

import typer

from acutance._errors import ArgumentError
from acutance._system import expanded
from acutance.filters import DEFAULT_FILTER, Filter, catalogue, in_sequence, parse_filter


def filter_names() -> list[str]:
    return [entry.name for entry in catalogue()]


def expand_each(inputs: list[str] | None) -> list[str]:
    return [name for each in inputs or () for name in expanded(each)]


Filters = Annotated[
    list[str] | None,
    typer.Option(
        "--filter",
        "-f",
        metavar="FILTER",
        help="The default is auto, which needs no settings; rational is faster. "
        "`acutance filters` lists the rest. Settings follow a colon, as in auto:strength=0.5. "
        "Repeat it to chain filters.",
        autocompletion=filter_names,
    ),
]
Inputs = Annotated[
    list[str],
    typer.Argument(
        metavar="INPUT",
        help="Stills, videos or folders; a sequence, such as a_%04d.png; or - for YUV4MPEG2.",
        callback=expand_each,
    ),
]
OUTPUT = typer.Option(
    "--output",
    "-o",
    metavar="OUTPUT",
    help="A file, whose extension chooses the format; a sequence; a folder, for a batch; "
    "or - for YUV4MPEG2.",
)
Format = Annotated[
    str | None,
    typer.Option(metavar="EXT", help="Write a batch's stills, or its videos, as this: png, mkv..."),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        metavar="N",
        min=1,
        help="Work on N files of a batch at once; by default one for each core and GB, up to 8. "
        "One video is split into pieces for N processes.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Work on a Dask cluster that sees the same paths."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an existing output file.")]
Lossless = Annotated[
    bool, typer.Option("--lossless", help="Compress the result with no loss, or else refuse.")
]
Codec = Annotated[
    str | None, typer.Option(metavar="NAME", help="The video encoder, such as libx265.")
]
Crf = Annotated[
    float | None, typer.Option(metavar="N", help="The encoder's quality; lower is better.")
]
Preset = Annotated[
    str | None, typer.Option(metavar="NAME", help="The encoder's effort, such as veryfast.")
]
Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="Begin at this time: seconds, or like 1:02:03.5.")
]
Duration = Annotated[
    str | None, typer.Option(metavar="TIME", help="Stop after this long: seconds, or like 1:30.")
]
Fps = Annotated[
    str | None,
    typer.Option(
        metavar="N", help="The frame rate of a sequence or a bare stream: 30, 30000/1001."
    ),
]
PixelFormat = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="FFmpeg's name for the output's samples; yuv420p plays everywhere."
    ),
]
Scale = Annotated[float, typer.Option(metavar="N", help="Enlarge by this factor, up to 16.")]
Fit = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help="Enlarge to fit 720p, 1080p, 4k or WxH, with square pixels."),
]
Fields = Annotated[
    str | None,
    typer.Option(
        metavar="top|bottom|none",
        help="Which field of interlaced video comes first. By default this is found out.",
    ),
]
Salvage = Annotated[
    bool, typer.Option("--salvage", help="Take all that can be read of a video that was cut short.")
]
Bits = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="How many bits the input's samples use, such as 12. By default this is found out.",
    ),
]
Range = Annotated[
    str | None,
    typer.Option(metavar="LOW:HIGH", help="The input's black and white, in place of --bits."),
]
Channels = Annotated[
    str | None,
    typer.Option(
        metavar="luma|all",
        help="Treat the colours together, or each apart. By default deep RGB with no colour "
        "profile is treated apart.",
    ),
]
CaFile = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Trust these certificates, in place of the system's."),
]
Insecure = Annotated[
    bool, typer.Option("--insecure", help="Accept any certificate, a false one too.")
]
Serve = Annotated[
    str | None,
    typer.Option(
        metavar="[HOST:]PORT",
        help="Where the guide listens. By default it takes a free port, for this machine only.",
    ),
]
Compare = Annotated[bool, typer.Option("--compare", help="Write before and after, side by side.")]


# For the help of the commands that write files.
FILE_GROUPS = {
    "Quality and encoding": "--lossless --codec --crf --preset --pixel-format",
    "Reading a video": "--start --duration --fps --salvage",
    "Many files": "--format --jobs --scheduler",
    "Scientific pictures": "--bits --range --channels",
}


def valued(metavar: str, help: str) -> object:
    return typer.Option(metavar=metavar, help=help)


def box_in(option: str, text: str | None) -> tuple[int, int, int, int] | None:
    if text is None:
        return None
    if not re.fullmatch(r"\s*[0-9]{1,9}(\s*,\s*[0-9]{1,9}){3}\s*", text):
        raise ArgumentError(
            f"{option} must be X,Y,W,H in pixels, like 100,40,64,64, not {text[:40]!r}"
        )
    x, y, width, height = map(int, text.split(","))
    return x, y, width, height


def size_in(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)):
        raise ArgumentError(f"--size must be written like 1280x720, not {text[:40]!r}")
    return int(match[1]), int(match[2])


def from_environment(argument: str) -> str:
    """`env:NAME` stands for that variable's value. Any user can read a process's arguments."""
    if not (match := re.fullmatch(r"env:(\w+)", argument, re.ASCII)):
        return argument
    if not (value := os.environ.get(match[1], "").strip()):
        raise ArgumentError(f"the environment has no variable {match[1]}, or it is empty")
    return value


def chosen_filter(texts: list[str] | None) -> Filter:
    return in_sequence(*map(parse_filter, texts)) if texts else DEFAULT_FILTER

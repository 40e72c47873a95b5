"""acutance fuse"""

from typing import Annotated, Any

import typer

from acutance._errors import ArgumentError
from acutance.cli import _options as option
from acutance.cli._help import Help
from acutance.cli._options import valued

HELP = Help(
    {
        "Choose the moment and the box in a browser": "fuse clip.mp4 --guide",
        "A number plate": "fuse clip.mp4 -o plate.png --at 12.5 --region 410,300,120,60",
        "Several photos of one thing": "fuse IMG_01.jpg IMG_02.jpg IMG_03.jpg -o print.jpg",
    },
    {
        "Main options": "--output --at --frame --region --scale --strength --lossless --overwrite",
        "The evidence and the guide": "--report --guide --serve",
        "Reading a video": "--start --duration --fps --fields --salvage",
        "Scientific pictures": "--bits --range --channels --light",
    },
)


def fuse(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT",
            help="A video; a sequence, such as a_%04d.png; a stack; or several stills.",
            callback=option.expand_each,
        ),
    ],
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="STILL", help="Its extension chooses the format."),
    ] = None,
    at: Annotated[
        str | None,
        valued(
            "TIME",
            "The moment that the still shows; by default a clear one near the middle. Up to 10 s "
            "each way are used, unless --start or --duration says otherwise.",
        ),
    ] = None,
    frame: Annotated[int | None, valued("N", "That moment by its number, from 1.")] = None,
    region: Annotated[
        str | None,
        valued("X,Y,W,H", "Follow and fuse only this box; X,Y is its top left at that moment."),
    ] = None,
    scale: option.Scale = 2,
    strength: Annotated[
        float, valued("S", "0 gives the plain mean of the aligned frames; up to 4.")
    ] = 1,
    guide: Annotated[
        bool, typer.Option("--guide", help="Choose, compare and save in a browser. It needs no -o.")
    ] = False,
    report: Annotated[str | None, valued("FILE", "Write the evidence as one HTML file.")] = None,
    serve: option.Serve = None,
    light: Annotated[
        str | None,
        valued(
            "NAME",
            "linear undoes the blur in light, and encoded in the samples as they are. By default "
            "that is for SER, FITS, HDR and deep samples with no colour profile.",
        ),
    ] = None,
    lossless: option.Lossless = False,
    start: option.Start = None,
    duration: option.Duration = None,
    fps: option.Fps = None,
    fields: option.Fields = None,
    salvage: option.Salvage = False,
    bits: option.Bits = None,
    range: option.Range = None,
    channels: option.Channels = None,
    overwrite: option.Overwrite = False,
) -> None:
    """Get one sharp still out of many frames."""
    from acutance.cli._fusing import FuseRequest
    from acutance.files import FusionRecipe
    from acutance.media.encoding import Encoding
    from acutance.media.paths import as_path

    if "-" in (*inputs, output):
        raise ArgumentError(
            "fusing reads its frames in both directions, so it takes files and no pipe"
        )
    if serve is not None and not guide:
        raise ArgumentError("--serve goes with --guide")
    reading: dict[str, Any] = {"start": start, "duration": duration, "fps": fps, "fields": fields}
    reading |= {"salvage": salvage, "bits": bits, "range": range, "channels": channels}
    paths = tuple(as_path("input", each) for each in inputs)
    box = option.box_in("--region", region)
    recipe = FusionRecipe(
        paths, at, frame, box, scale, strength, light, Encoding(lossless, **reading)
    )
    request = FuseRequest.of(recipe, output, report, overwrite=overwrite, guide=guide)
    if guide:
        request.guide(serve)
    else:
        request.fuse()

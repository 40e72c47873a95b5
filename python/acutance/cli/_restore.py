"""acutance restore"""

from typing import Annotated

import typer

from acutance._errors import ArgumentError
from acutance.cli._options import (
    Codec,
    Compare,
    Crf,
    Duration,
    Lossless,
    Overwrite,
    Preset,
    Start,
    box_in,
)


def _option(metavar: str, help: str, *names: str) -> object:
    return typer.Option(*names, metavar=metavar, help=help)


def restore(
    input: Annotated[str, typer.Argument(metavar="INPUT", help="A still or a video.")],
    output: Annotated[
        str | None, _option("FILE", "Its extension chooses the format.", "--output", "-o")
    ] = None,
    guide: Annotated[
        bool, typer.Option("--guide", help="Find the blur and the settings on a browser page.")
    ] = False,
    psf: Annotated[
        str | None,
        _option(
            "SPEC|FILE",
            "The blur: disc:radius=5, motion:length=12,angle=30, gaussian:sigma=2, or a kernel "
            "in a .npy file or a picture. By default it is estimated.",
        ),
    ] = None,
    edge: Annotated[
        str | None, _option("X,Y,W,H", "Measure the blur from one straight edge or thin line.")
    ] = None,
    kind: Annotated[
        str | None, _option("NAME", "For --edge: defocus, motion or gaussian; else estimated.")
    ] = None,
    angle: Annotated[
        float | None, _option("DEGREES", "For --edge: the motion's, anticlockwise; else estimated.")
    ] = None,
    region: Annotated[
        str | None, _option("X,Y,W,H", "Restore only this, such as one moving object.")
    ] = None,
    method: Annotated[
        str, _option("NAME", "tv (the best), wiener (the fastest), lucy or capped.")
    ] = "tv",
    strength: Annotated[float, _option("N", "More gives more detail and more artefacts.")] = 1,
    noise: Annotated[float | None, _option("N", "In 8-bit codes; by default measured.")] = None,
    light: Annotated[str, _option("NAME", "linear undoes the sRGB curve first.")] = "encoded",
    keep_sparkle: Annotated[
        bool, typer.Option("--keep-sparkle", help="Leave lone specks and steady ripples in.")
    ] = False,
    iterations: Annotated[int | None, _option("N", "For tv and lucy.")] = None,
    cutoff: Annotated[float | None, _option("N", "For capped, in cycles a pixel.")] = None,
    width: Annotated[float | None, _option("N", "For capped: of the cutoff.")] = None,
    gamma: Annotated[float | None, _option("N", "For capped: divides what is above it.")] = None,
    cap: Annotated[float | None, _option("N", "For capped: the largest gain.")] = None,
    save_psf: Annotated[str | None, _option("FILE", "Keep the kernel: .npy, .png or .tif.")] = None,
    report: Annotated[str | None, _option("FILE", "Write the evidence as one HTML file.")] = None,
    serve: Annotated[
        str | None, _option("[HOST:]PORT", "For --guide; by default any free port, locally.")
    ] = None,
    compare: Compare = False,
    lossless: Lossless = False,
    codec: Codec = None,
    crf: Crf = None,
    preset: Preset = None,
    start: Start = None,
    duration: Duration = None,
    overwrite: Overwrite = False,
) -> None:
    """Undo defocus or motion blur that is many pixels wide."""
    from acutance.cli._restoring import Request
    from acutance.files._job import Encoding
    from acutance.files._recipe import Recipe
    from acutance.restore._settings import Settings

    recipe = Recipe(
        psf,
        box_in("--edge", edge),
        kind,
        angle,
        box_in("--region", region),
        Settings(
            method, noise, strength, light, not keep_sparkle, iterations, cutoff, width, gamma, cap
        ),
        Encoding(lossless, codec, crf, preset, start, duration, compare),  # type: ignore[arg-type]
    )
    request = Request.of(recipe, input, output, save_psf, report, overwrite=overwrite, guide=guide)
    if guide:
        request.guide(serve)
    elif serve is not None:
        raise ArgumentError("--serve goes with --guide")
    else:
        request.restore()

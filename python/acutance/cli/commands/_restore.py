"""acutance restore"""

from typing import Annotated, Any

import typer

from acutance._errors import ArgumentError
from acutance.cli import _options as option
from acutance.cli._batch import Batch
from acutance.cli._help import Help
from acutance.cli._options import valued

HELP = Help(
    {
        "Find the blur and undo it": "restore plate.jpg -o readable.png",
        "See the result in a browser, with help if it is not right": "restore plate.jpg --guide",
        "Only one object is smeared": "restore plate.jpg -o car.png --region 20,30,220,160",
    },
    {
        "Main options": "--output --guide --strength --region --compare --overwrite",
        "If you know something of the blur": "--kind --psf --edge --angle",
        "The method": (
            "--method --noise --light --keep-sparkle --iterations --cutoff --width --gamma --cap"
        ),
        "The evidence and the guide": "--report --save-psf --serve",
        **option.FILE_GROUPS,
    },
)


def restore(
    inputs: option.Inputs,
    output: Annotated[str | None, option.OUTPUT] = None,
    guide: Annotated[
        bool,
        typer.Option(
            "--guide",
            help="Show the result in a browser, with a slider and more help. It needs no -o.",
        ),
    ] = False,
    psf: Annotated[
        str | None,
        valued(
            "SPEC|FILE",
            "The blur: disc:radius=5, motion:length=12,angle=30, gaussian:sigma=2, or a kernel "
            "in a .npy file or a picture. By default it is estimated.",
        ),
    ] = None,
    edge: Annotated[
        str | None, valued("X,Y,W,H", "Measure the blur from one straight edge or thin line.")
    ] = None,
    kind: Annotated[
        str | None, valued("NAME", "Look only for shake, defocus, motion or gaussian.")
    ] = None,
    angle: Annotated[
        float | None,
        valued(
            "DEGREES",
            "With --edge: the direction of the motion, anticlockwise. By default it is estimated.",
        ),
    ] = None,
    region: Annotated[
        str | None,
        valued("X,Y,W,H", "Restore only this box, such as one moving object; X,Y is its top left."),
    ] = None,
    method: Annotated[
        str, valued("NAME", "tv (the best), wiener (the fastest), lucy or capped.")
    ] = "tv",
    strength: Annotated[float, valued("N", "More gives more detail and more artefacts.")] = 1,
    noise: Annotated[
        float | None,
        valued(
            "N", "The noise's standard deviation, in 8-bit code values. By default it is measured."
        ),
    ] = None,
    light: Annotated[
        str,
        valued(
            "NAME",
            "encoded, or linear, which undoes the sRGB curve first and helps against dark halos.",
        ),
    ] = "encoded",
    keep_sparkle: Annotated[
        bool, typer.Option("--keep-sparkle", help="Leave lone specks and steady ripples in.")
    ] = False,
    iterations: Annotated[int | None, valued("N", "How many rounds tv or lucy makes.")] = None,
    cutoff: Annotated[
        float | None, valued("N", "For capped: the finest detail to restore, in cycles a pixel.")
    ] = None,
    width: Annotated[float | None, valued("N", "For capped: how gradual the cutoff is.")] = None,
    gamma: Annotated[
        float | None, valued("N", "For capped: divides the detail that is finer than the cutoff.")
    ] = None,
    cap: Annotated[float | None, valued("N", "For capped: the largest gain.")] = None,
    save_psf: Annotated[str | None, valued("FILE", "Keep the kernel: .npy, .png or .tif.")] = None,
    report: Annotated[str | None, valued("FILE", "Write the evidence as one HTML file.")] = None,
    serve: option.Serve = None,
    compare: option.Compare = False,
    lossless: option.Lossless = False,
    codec: option.Codec = None,
    crf: option.Crf = None,
    preset: option.Preset = None,
    start: option.Start = None,
    duration: option.Duration = None,
    fps: option.Fps = None,
    pixel_format: option.PixelFormat = None,
    salvage: option.Salvage = False,
    bits: option.Bits = None,
    range: option.Range = None,
    channels: option.Channels = None,
    overwrite: option.Overwrite = False,
    format: option.Format = None,
    jobs: option.Jobs = None,
    scheduler: option.Scheduler = None,
) -> None:
    """Undo camera shake, or heavy defocus or motion blur."""
    from acutance.cli._restoring import RestoreRequest
    from acutance.files import Recipe, workers_of
    from acutance.files.batch import Restoring
    from acutance.media.encoding import Encoding
    from acutance.restore._internal import Settings

    reading: dict[str, Any] = {"start": start, "duration": duration, "fps": fps}
    reading |= {"salvage": salvage, "bits": bits, "range": range, "channels": channels}
    recipe = Recipe(
        psf,
        option.box_in("--edge", edge),
        kind,
        angle,
        option.box_in("--region", region),
        Settings(
            method, noise, strength, light, not keep_sparkle, iterations, cutoff, width, gamma, cap
        ),
        Encoding(
            lossless, codec, crf, preset, compare=compare, pixel_format=pixel_format, **reading
        ),
    )
    if serve is not None and not guide:
        raise ArgumentError("--serve goes with --guide")
    batch = Batch(inputs, output, format, jobs, scheduler, overwrite)
    if batch.is_wanted() or (guide and scheduler):
        if guide or report is not None or save_psf is not None:
            raise ArgumentError("--guide, --report and --save-psf are for one file, done here")
        stated = None if psf is None else recipe.finding([])
        batch.run("Restoring", Restoring(recipe, stated), recipe.encoding)
        return
    [input] = inputs
    request = RestoreRequest.of(
        recipe, input, output, save_psf, report, overwrite=overwrite, guide=guide
    )
    if guide:
        request.guide(serve)
    else:
        with batch.for_one_video() as executor:
            request.restore(workers_of(executor, jobs if executor else None))

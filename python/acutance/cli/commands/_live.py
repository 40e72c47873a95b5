"""acutance live"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from acutance._cpu import simd
from acutance._errors import ArgumentError
from acutance._system import command_line
from acutance.cli._help import Help
from acutance.cli._options import (
    Bits,
    CaFile,
    Channels,
    Codec,
    Crf,
    Duration,
    Fields,
    Filters,
    Fit,
    Insecure,
    Overwrite,
    Preset,
    Range,
    Scale,
    chosen_filter,
    from_environment,
    size_in,
)
from acutance.cli._reporting import tell

if TYPE_CHECKING:
    from acutance.live import Stream


HELP = Help(
    {
        "The first webcam, in a window": "live 0",
        "The same, enlarged, as a camera for calls and OBS": "live 0 --fit 1080p --virtual-camera",
        "A network camera, on a page and into a file": (
            "live rtsp://camera/stream --serve 8000 --record door.mp4"
        ),
    },
    {
        "Main options": "--filter --fit --scale --frames --duration",
        "Where it goes": "--no-window --serve --no-token --virtual-camera --record --push",
        "The camera": "--size --fps --control --camera-format --fields --bits --range --channels",
        "The network": "--timeout --transport --ca-file --insecure",
        "Recording, pushing": "--segment --compare --no-sound --codec --crf --preset --overwrite",
    },
)


def live(
    context: typer.Context,
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A camera's number or device, a URL, a video file, picamera, "
            "demo (a drawn scene), or - for YUV4MPEG2. env:NAME takes a URL from that variable, "
            "where other users cannot see its password.",
        ),
    ] = "0",
    filters: Filters = None,
    scale: Scale = 1,
    fit: Fit = None,
    serve: Annotated[
        str | None,
        typer.Option(metavar="[HOST:]PORT", help="Serve a page with controls, and MJPEG."),
    ] = None,
    no_token: Annotated[
        bool, typer.Option("--no-token", help="Let any user of this machine open the page.")
    ] = False,
    record: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Record to .mp4, .mkv, .mov or .webm; - for YUV4MPEG2."),
    ] = None,
    segment: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Record a series of files, named by a pattern such as cam-%Y%m%d-%H%M%S.mp4.",
        ),
    ] = None,
    push: Annotated[
        list[str] | None,
        typer.Option(
            metavar="URL",
            help="Publish to an RTSP or RTMP server, or to env:NAME. Repeat it for several.",
        ),
    ] = None,
    no_sound: Annotated[bool, typer.Option("--no-sound", help="Record and push no sound.")] = False,
    codec: Codec = None,
    crf: Crf = None,
    preset: Preset = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Record or push before and after, side by side.")
    ] = False,
    overwrite: Overwrite = False,
    virtual_camera: Annotated[
        bool, typer.Option("--virtual-camera", help="Be a camera for calls and OBS.")
    ] = False,
    no_window: Annotated[bool, typer.Option("--no-window", help="Show no window.")] = False,
    frames: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Stop after N frames.")
    ] = None,
    duration: Duration = None,
    size: Annotated[
        str | None, typer.Option(metavar="WxH", help="The size to ask a camera for.")
    ] = None,
    fps: Annotated[
        float | None, typer.Option(metavar="N", help="The rate to ask a camera for, or to poll at.")
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="How long a camera may be silent; by default 5."),
    ] = None,
    transport: Annotated[
        str | None, typer.Option(metavar="tcp|udp", help="For RTSP, in and out; by default tcp.")
    ] = None,
    ca_file: CaFile = None,
    insecure: Insecure = False,
    fields: Fields = None,
    bits: Bits = None,
    range: Range = None,
    channels: Channels = None,
    camera_format: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="The format to ask a camera for: MJPG, Y16..."),
    ] = None,
    controls: Annotated[
        list[str] | None,
        typer.Option(
            "--control",
            metavar="NAME=VALUE",
            help="Set a camera's exposure, focus, gain, sharpness, or any control that "
            "`acutance cameras` lists. Repeat it for several.",
        ),
    ] = None,
) -> None:
    """Sharpen a camera, a stream or a video as it plays."""
    from acutance._relay import Outputs
    from acutance.live import run, stream
    from acutance.media.encoding import Encoding

    if context.args:  # they are not shown, since they may be the rest of a password
        raise ArgumentError("there is more than one SOURCE; put quotes around one that has a space")
    filter, source = chosen_filter(filters), from_environment(source)
    asked: dict[str, Any] = {
        "size": None if size is None else size_in(size),
        "transport": transport,
        "ca_file": ca_file,
        "insecure": insecure,
        "scale": scale,
        "fit": fit,
        "fields": fields,
        "bits": bits,
        "range": range,
        "channels": channels,
        "controls": dict(map(_name_and_value, controls or [])),
    }
    timing: dict[str, Any] = {"duration": duration}
    outputs = Outputs(
        Encoding(codec=codec, crf=crf, preset=preset, compare=compare, **timing),
        record=record,
        segment=segment,
        push=[from_environment(each) for each in push or []],
        serve=serve,
        window=False if no_window else None,
        virtual_camera=virtual_camera,
        sound=not no_sound,
        overwrite=overwrite,
        transport=transport,
        token=not no_token,
        ca_file=ca_file,
        insecure=insecure,
    )
    with (
        outputs.opened(source) as sinks,
        stream(
            source, filter, fps=fps, timeout=timeout, camera_format=camera_format, **asked
        ) as opened,
    ):
        tell(f"Sharpening {opened.mode} with {simd()}")
        try:
            run(opened, sinks, limit=frames, duration=outputs.encoding.duration)
        finally:
            _sum_up(opened)


def _name_and_value(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name.strip() or not value.strip():
        raise ArgumentError(f"--control must be written like exposure=100, not {text[:40]!r}")
    return name.strip().lower(), value


def _sum_up(frames: "Stream") -> None:
    stats = frames.stats
    tell(
        f"{stats.delivered} frames, {stats.dropped} dropped, {stats.fps:.1f} fps, "
        f"{1000 * stats.latency:.1f} ms latency"
    )
    size = frames._sizing.arguments if frames._sizing else []
    tell(f"Final settings: {command_line(['-f', frames.filter.text, *size])}")

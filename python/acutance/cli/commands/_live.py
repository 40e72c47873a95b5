"""acutance live"""

import shlex
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from acutance._cpu import simd
from acutance._errors import ArgumentError, OutputError
from acutance._imports import needs
from acutance.cli._options import Filters, Overwrite, chosen_filter, size_in
from acutance.cli._reporting import tell
from acutance.files import as_path, is_url

if TYPE_CHECKING:
    from acutance.live import Sink, Stream


def live(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A camera's index or device path, a URL, a video file, picamera or demo.",
        ),
    ] = "0",
    filters: Filters = None,
    serve: Annotated[
        str | None,
        typer.Option(metavar="[HOST:]PORT", help="Serve a page with controls, and MJPEG."),
    ] = None,
    record: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Record to .mp4, .mkv, .mov or .webm; - for YUV4MPEG2."),
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Record before and after, side by side.")
    ] = False,
    overwrite: Overwrite = False,
    virtual_camera: Annotated[
        bool, typer.Option("--virtual-camera", help="Be a camera for calls and OBS.")
    ] = False,
    no_window: Annotated[bool, typer.Option("--no-window", help="Show no window.")] = False,
    frames: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Stop after N frames.")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="WxH", help="The size to ask a camera for.")
    ] = None,
    fps: Annotated[
        float | None, typer.Option(metavar="N", help="The rate to ask a camera for.")
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="How long a camera may be silent; by default 5."),
    ] = None,
) -> None:
    """Sharpen a camera, a stream or a video as it plays."""
    from acutance.live import run, stream

    filter, asked_size = chosen_filter(filters), None if size is None else size_in(size)
    if compare and record is None:
        raise ArgumentError("--compare goes with --record")
    with ExitStack() as stack:
        sinks: list[Sink] = []

        def add(sink: "Sink") -> None:
            sinks.append(stack.enter_context(closing(sink)))

        if record is not None:
            add(_recorder(record, source, overwrite=overwrite, compare=compare))
        if serve is not None:
            add(_server(serve))
        if virtual_camera:
            from acutance.live import VirtualCamera

            add(VirtualCamera())
        if not no_window and (window := _window(optional=bool(sinks))):
            add(window)

        with stream(source, filter, size=asked_size, fps=fps, timeout=timeout) as opened:
            tell(f"Sharpening {opened.mode} with {simd()}")
            try:
                run(opened, sinks, limit=frames)
            finally:
                _sum_up(opened)


def _recorder(target: str, source: str, *, overwrite: bool, compare: bool) -> "Sink":
    with needs("av", "--record"):
        from acutance.live import Recorder, Y4mPipe
    if target == "-":
        return Y4mPipe(compare=compare)
    input = None if is_url(source) else Path(source)
    return Recorder(as_path("--record", target), overwrite=overwrite, compare=compare, input=input)


def _server(address: str) -> "Sink":
    with needs("starlette uvicorn", "--serve"):
        from acutance.web import Server
    return Server(address)


def _window(*, optional: bool) -> "Sink | None":
    from acutance.live import NoWindowError, Window

    try:
        return Window()
    except (NoWindowError, ImportError) as error:
        reason = str(error).rstrip(".")
        if not optional:
            raise OutputError(
                f"{reason}. To do without one, watch in a browser with --serve 8000, "
                "or pass --record FILE or --no-window."
            ) from error
        tell(f"Going on without a window: {reason}")
        return None


def _sum_up(frames: "Stream") -> None:
    stats = frames.stats
    tell(
        f"{stats.delivered} frames, {stats.dropped} dropped, {stats.fps:.1f} fps, "
        f"{1000 * stats.latency:.1f} ms latency"
    )
    tell(f"Final settings: -f {shlex.quote(frames.filter.text)}")

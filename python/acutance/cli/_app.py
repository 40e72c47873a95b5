"""The commands, and the options that come before one."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

import acutance
from acutance.cli._help import Help
from acutance.cli._reporting import reporting
from acutance.cli.commands import (
    _cameras,
    _design,
    _filters,
    _fuse,
    _info,
    _live,
    _measure,
    _restore,
    _sharpen,
)

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,  # they show local variables, and so passwords
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="`acutance COMMAND --help` has more examples, and that command's options.",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"acutance {acutance.__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Sharpen live video, video files and stills; fuse frames; restore blurred photos.

    \b
    Old video, for a TV:      acutance sharpen tape.dv -o tv.mp4 --fit 1080p
    A plate out of a clip:    acutance fuse clip.mp4 --guide
    A shaken photo:           acutance restore photo.jpg -o sharp.jpg
    A webcam, in a browser:   acutance live 0 --serve 8000
    A folder of scans:        acutance sharpen photos -o sharpened
    """


def _add(command: Callable[..., None], help: Help, **options: Any) -> None:
    app.command(cls=help.command_class(), **options)(reporting(command))


_add(_live.live, _live.HELP, context_settings={"allow_extra_args": True})
_add(_sharpen.sharpen, _sharpen.HELP)
_add(_fuse.fuse, _fuse.HELP)
_add(_restore.restore, _restore.HELP)
_add(_measure.measure, _measure.HELP)
_add(_design.design, _design.HELP)
_add(_filters.filters, _filters.HELP)
_add(_cameras.cameras, _cameras.HELP)
_add(_info.info, _info.HELP)

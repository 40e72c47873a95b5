"""The commands, and the options that come before one."""

from typing import Annotated

import typer

import acutance
from acutance.cli._reporting import reporting
from acutance.cli.commands import (
    _cameras,
    _design,
    _filters,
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
    context_settings={"help_option_names": ["-h", "--help"]},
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
    """Sharpen live video, video files and stills, and restore blurred ones."""


app.command(context_settings={"allow_extra_args": True})(reporting(_live.live))
app.command()(reporting(_sharpen.sharpen))
app.command()(reporting(_restore.restore))
app.command()(reporting(_measure.measure))
app.command()(reporting(_design.design))
app.command()(reporting(_filters.filters))
app.command()(reporting(_cameras.cameras))
app.command()(reporting(_info.info))

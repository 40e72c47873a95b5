"""The command line: one thin module for each command."""

import typer

from acutance.cli import _cameras, _live, _sharpen
from acutance.cli._reporting import reporting


def main() -> None:
    app = typer.Typer(
        help="Sharpen live video, video files and stills.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,  # they show local variables, and so passwords
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for command in (_live.live, _sharpen.sharpen, _cameras.cameras):
        app.command()(reporting(command))
    app(prog_name="acutance")

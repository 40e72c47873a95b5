"""The command line: one thin module for each command."""

import sys

from acutance._errors import MissingPackageError
from acutance._packages import needs
from acutance.cli._reporting import reporting


def main() -> None:
    try:
        with needs("typer", "the command line"):
            import typer
    except MissingPackageError as error:
        sys.exit(f"Error: {error}")
    from acutance.cli import _cameras, _design, _filters, _info, _live, _measure, _restore, _sharpen

    app = typer.Typer(
        help="Sharpen live video, video files and stills, and restore blurred ones.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,  # they show local variables, and so passwords
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.command()(reporting(_live.live))
    app.command()(reporting(_sharpen.sharpen))
    app.command()(reporting(_restore.restore))
    app.command()(reporting(_measure.measure))
    app.command()(reporting(_design.design))
    app.command()(reporting(_filters.filters))
    app.command()(reporting(_cameras.cameras))
    app.command()(reporting(_info.info))
    app(prog_name="acutance")

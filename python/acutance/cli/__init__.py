"""The command line. `_app` lists the `commands`, and the other modules are what those draw on."""

import os
import sys

from acutance._errors import MissingPackageError
from acutance._imports import needs
from acutance.cli._reporting import end_interrupted


def main() -> None:
    if sys.stderr is None:  # closed, so the next file opened would get the messages
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        os.set_inheritable(2, True)
        sys.stderr = os.fdopen(2, "w")
    try:
        with needs("typer", "the command line"):
            from acutance.cli._app import app
        app(prog_name="acutance")
    except MissingPackageError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        end_interrupted()

"""The command line. `_app` lists the `commands`, and the other modules are what those draw on."""

import io
import os
import sys

from acutance._errors import MissingPackageError
from acutance._imports import needs
from acutance.cli._reporting import end_interrupted


def main() -> None:
    # Our matrices are small, so BLAS's threads only spin, and make sums depend on the core count.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.stderr is None:  # closed, so the next file opened would get the messages
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        os.set_inheritable(2, True)
        sys.stderr = os.fdopen(2, "w")
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a pipe on Windows has no Greek
    try:
        with needs("typer", "the command line"):
            from acutance.cli._app import app
        # On Windows, Click would take every argument for a pattern, an output's name too.
        app(prog_name="acutance", windows_expand_args=False)
    except MissingPackageError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        end_interrupted()

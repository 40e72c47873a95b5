"""acutance filters"""

from itertools import groupby
from typing import Annotated

import typer

from acutance.cli._help import Help
from acutance.cli._options import filter_names
from acutance.filters import Entry, catalogue, entry_named

HELP = Help({"All of them": "filters", "One, with each of its settings": "filters auto"})


def filters(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME", help="Describe only this one, in full.", autocompletion=filter_names
        ),
    ] = None,
) -> None:
    """List the filters by what they are for, with their settings."""
    if name is None:
        for purpose, entries in groupby(catalogue(), lambda entry: entry.purpose):
            print(purpose.upper(), end="\n\n")
            for entry in entries:
                _describe(entry, in_full=False)
    else:
        _describe(entry_named(name.lower()), in_full=True)
    print("Any filter also takes light=linear.")
    if name is None:
        print("`acutance filters NAME` gives a filter's formula.")


def _describe(entry: Entry, *, in_full: bool) -> None:
    about = entry.description.replace("`", "").splitlines()
    settings = (name if text is None else f"{name}={text}" for name, text in entry.defaults.items())
    print(
        entry.name,
        *(about if in_full else about[:1]),
        f"Settings: {', '.join(settings)}",
        f"Try: -f {entry.example}",
        sep="\n    ",
        end="\n\n",
    )

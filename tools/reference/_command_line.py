"""The commands, as their `--help` lays them out."""

import re
from collections.abc import Iterator
from typing import Any

import typer

from acutance.cli._app import app

_INTRODUCTION = """\
`acutance COMMAND --help` prints the same. `acutance --version` gives the version, and
`--install-completion` and `--show-completion` set up
[completion](../installing.md#shell-completion).

The exit status is 0 when the work is done, 1 on failure, 2 for wrong usage and 130 after Ctrl-C.
Messages and progress go to standard error. Put `--` before a name that starts with `-`."""


def blocks() -> Iterator[str]:
    yield from ("# Command line", _INTRODUCTION)
    program: Any = typer.main.get_command(app)
    for name, command in program.commands.items():
        usage = " ".join(command.collect_usage_pieces(None))
        examples = command.layout.examples.items()
        yield from (f"## acutance {name}", f"`acutance {name} {usage}`", command.help)
        yield "\n".join(["```sh", *(f"# {why}\nacutance {line}" for why, line in examples), "```"])
        for title, rows in command.layout.sections(command.params):
            if rows:
                yield f"**{title}**"
                yield "\n".join(f"- `{row.usage}`: {_marked_up(row.about)}" for row in rows)


def _marked_up(text: str) -> str:
    return re.sub(r"(?<![\w`-])--[a-z-]+|\w+_%\S*\w|\w+-%\S*\w", r"`\g<0>`", text)

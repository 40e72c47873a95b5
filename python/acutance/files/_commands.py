"""Words the command that repeats a job."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from acutance._settings_text import spelt
from acutance._system import command_line


def command_for(
    command: str, inputs: Sequence[Path], output: Path, options: Mapping[str, Any], *parts: Any
) -> str:
    """For this system's shell. `parts` are dataclasses of more options, with their defaults."""
    chosen = dict(options)
    for part in parts:
        usual = asdict(type(part)())
        chosen |= {key: value for key, value in asdict(part).items() if value != usual[key]}
    words = ["acutance", command, *map(_as_argument, inputs), "-o", _as_argument(output)]
    for name, value in chosen.items():
        name = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{name}" if value else f"--keep-{name}")
        elif name == "range":
            words.append("--range={}:{}".format(*map(spelt, value)))
        elif isinstance(value, tuple):
            words += f"--{name}", ",".join(map(str, value))
        elif value is not None:
            words += f"--{name}", str(value) if isinstance(value, str | Fraction) else spelt(value)
    return command_line(words)


def _as_argument(path: Path) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)

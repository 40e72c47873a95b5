"""Lays out each command's help: examples first, and then the options in groups."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from typer.core import TyperCommand


class Row(NamedTuple):
    usage: str
    about: str


@dataclass(frozen=True)
class Help:
    examples: Mapping[str, str]  # each line after `acutance`, by what it does
    groups: Mapping[str, str] = field(default_factory=dict)  # each title's long options

    def sections(self, parameters: list[Any]) -> Iterator[tuple[str, list[Row]]]:
        """An option that no group names is listed last."""
        options = {each.opts[0]: each for each in parameters if each.opts[0].startswith("-")}
        arguments = [each for each in parameters if each.opts[0] not in options]
        yield "Arguments", [Row(_value_of(each), _about(each)) for each in arguments]
        for title, names in self.groups.items():
            yield title, [_row(options.pop(name)) for name in names.split()]
        yield "Other options" if self.groups else "Options", [*map(_row, options.values())]

    def command_class(self) -> type[TyperCommand]:
        return type("Command", (HelpedCommand,), {"layout": self})


class HelpedCommand(TyperCommand):
    """Typer's own groups need Rich, which would double the time that `--help` takes."""

    layout: Help

    def collect_usage_pieces(self, context: Any) -> list[str]:
        arguments = (each for each in self.params if not each.opts[0].startswith("-"))
        return [
            *(_value_of(e) if e.required else f"[{_value_of(e)}]" for e in arguments),
            "[OPTIONS]",
        ]

    def format_options(self, context: Any, formatter: Any) -> None:
        with formatter.section("Examples"):
            for purpose, line in self.layout.examples.items():
                formatter.write(f"  # {purpose}\n  acutance {line}\n")
        for title, rows in self.layout.sections(self.params):
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows, col_max=24)


def _row(option: Any) -> Row:
    names = ", ".join(sorted(option.opts, key=len))
    return Row(names if option.is_flag else f"{names} {option.metavar}", _about(option))


def _value_of(argument: Any) -> str:
    return f"{argument.metavar}{'...' if argument.nargs == -1 else ''}"


def _about(parameter: Any) -> str:
    if parameter.required and parameter.opts[0].startswith("-"):
        return f"{parameter.help} Required."
    has_default = parameter.default not in (None, False)
    return f"{parameter.help} Default: {parameter.default}." if has_default else str(parameter.help)

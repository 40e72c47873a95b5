"""The Python API, from its signatures and docstrings."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import acutance as ac
from acutance.filters import catalogue

_INTRODUCTION = """\
These are all of the public names; whatever else can be imported is private. The manual writes
`import acutance as ac`.

Every error is an `AcutanceError`. One that a bad argument causes is also a `ValueError` or a
`TypeError`, and one that a missing library causes is also an `ImportError`."""
_FILTERS = """\
Each filter raises `ValueError` or `TypeError` for a setting that is out of range. Each also takes
`light="linear"`, which [undoes the sRGB curve first](../filters.md#linear-light). The symbols in
the formulas are explained under [Filters](../filters.md#formulas) and [Masking](../masking.md)."""


def blocks() -> Iterator[str]:
    yield from ("# Python API", _INTRODUCTION)
    filters = {entry.kind.__name__: entry for entry in catalogue()}
    names = [name for name in dir(ac) if name not in filters]
    yield "## Functions"
    yield from _entries(ac, [name for name in names if inspect.isfunction(getattr(ac, name))])
    yield "## Classes"
    yield from _entries(ac, [name for name in names if inspect.isclass(getattr(ac, name))])
    yield from ("## Filters", _FILTERS)
    for name, entry in filters.items():
        if name in dir(ac):
            yield from _entries(ac, [name])
            yield f"As text: `{entry.example}`"
    yield from _modules_in(ac)


def _modules_in(package: ModuleType) -> Iterator[str]:
    for module in filter(inspect.ismodule, (getattr(package, name) for name in package.__all__)):
        yield from (f"## {module.__name__}", *_described(module))
        yield from _entries(module, [n for n in module.__all__ if callable(getattr(module, n))])
        yield from _modules_in(module)


def _entries(module: ModuleType, names: list[str]) -> Iterator[str]:
    for name in names:
        value = getattr(module, name)
        yield f"### {module.__name__}.{name}".replace(" acutance.", " ")
        is_filter = inspect.isclass(value) and ac.Filter in value.__mro__[1:]
        if is_filter or value is ac.Sharpener or inspect.isfunction(value):  # others are results
            yield _signature(name, value)
        yield from _described(value)
        if inspect.isclass(value) and not issubclass(value, Exception):
            yield from _members(value, name, skipped={"text"} if is_filter else set())


def _members(kind: type, name: str, skipped: set[str]) -> Iterator[str]:
    for member, value in inspect.getmembers(kind):
        if member in skipped or (member.startswith("_") and member != "__call__"):
            continue
        if isinstance(value, property):
            yield from (f"#### {name}.{member}", *_described(value))
        elif inspect.isfunction(value):
            title = f"Calling a {name}" if member == "__call__" else f"{name}.{member}"
            call = name.lower() if member == "__call__" else member
            yield from (f"#### {title}", _signature(call, value), *_described(value))


def _signature(name: str, value: Any) -> str:
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(value).parameters.values()
        if each.name not in ("self", "misspelt") and not each.name.startswith("_")
    ]
    text = f"{name}{inspect.Signature(parameters)}"
    return f"```py\n{textwrap.fill(text, 84, subsequent_indent='    ')}\n```"


def _described(value: object) -> Iterator[str]:
    """Docstrings are in Google's style."""
    for paragraph in (inspect.getdoc(value) or "").split("\n\n"):
        title, _, body = paragraph.partition(":\n")
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif title == "Returns":
            yield f"**Returns:** {' '.join(body.split())}"
        elif title in ("Args", "Attributes", "Raises"):
            items = (each.partition(": ") for each in re.split(r"\n(?= {4}\S)", body))
            yield f"**{title.replace('Args', 'Arguments')}**"
            yield "\n".join(
                f"- `{key.strip()}`: {' '.join(text.split())}" for key, _, text in items
            )
        else:
            yield paragraph

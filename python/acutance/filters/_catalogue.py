"""Finds the filters, and describes each from what its class declares."""

import inspect
from collections.abc import Iterator
from dataclasses import MISSING, fields
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple, get_args

from acutance._arguments import unknown
from acutance._errors import ArgumentError
from acutance._settings_text import spelt
from acutance.filters._base import Purpose, Step

# Every concrete Step in these is a filter. The first two need no NumPy.
_MODULES = (
    "_matched",
    "_stencils",
    "_processes",
    "_designed",
    "_drawings",
    "_comparators",
    "_other_tools",
)


class Entry(NamedTuple):
    kind: type[Step]

    @property
    def name(self) -> str:
        return self.kind._name()

    @property
    def purpose(self) -> str:
        return self.kind._purpose

    @property
    def example(self) -> str:
        """A text worth trying."""
        return f"{self.name}:{self.kind._example}" if self.kind._example else self.name

    @property
    def description(self) -> str:
        return inspect.getdoc(self.kind) or ""

    @property
    def defaults(self) -> dict[str, str | None]:
        """The text of each of its own settings; None for one that must be given."""
        return {
            each.name: None if each.default is MISSING else spelt(each.default)
            for each in fields(self.kind)
            if each.name != "light"
        }


def catalogue() -> list[Entry]:
    """Every filter, in the order of their purposes."""
    return sorted(_entries(), key=lambda entry: get_args(Purpose).index(entry.purpose))


@lru_cache(maxsize=64)  # a loop may pass its filter as text
def entry_named(name: str) -> Entry:
    """Hyphens do not count, so a class's own name will do."""
    bare = name.replace("-", "").replace("_", "")
    for entry in _entries():
        if entry.name.replace("-", "") == bare:
            return entry
    if "did you mean" in (message := unknown("filter", name, [each.name for each in _entries()])):
        raise ArgumentError(message)
    raise ArgumentError(f"unknown filter {name[:100]!r}: `acutance filters` lists them")


def _entries() -> Iterator[Entry]:
    """A module is imported only when the search gets to it."""
    for name in _MODULES:
        module = import_module(f"{__package__}.{name}")
        for value in list(vars(module).values()):
            is_own = isinstance(value, type) and value.__module__ == module.__name__
            if is_own and issubclass(value, Step) and not inspect.isabstract(value):
                yield Entry(value)

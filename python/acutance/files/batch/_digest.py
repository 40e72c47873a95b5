"""Tells whether a batch's settings are those of an earlier run, a caller's function included."""

import hashlib
import io
import os
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

_INSTALLED = {"site-packages", "dist-packages"}


def digest_of(*settings: object) -> str:
    """What cannot be pickled cannot be compared, and so is never the same."""
    pickled = io.BytesIO()
    try:
        _ByContent(pickled).dump(settings)
    except Exception:  # a caller's object may raise anything
        return os.urandom(8).hex()
    return hashlib.sha256(pickled.getbuffer()).hexdigest()[:16]


class _ByContent(pickle.Pickler):
    """Pickle gives only the name of a function or a class. This gives the code, and the values that
    it can see: its defaults, its closure and the globals that it names. Libraries go by name.
    """

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.fast = True  # or equal values would differ by whether they are one object
        self._package: str | None = None  # the caller's, which may be installed like a library
        self._seen: set[FunctionType | type] = set()

    def persistent_id(self, value: Any) -> str | None:
        if isinstance(value, ModuleType):
            return value.__name__
        if isinstance(value, set | frozenset):  # whose order differs from run to run
            return repr(sorted(map(digest_of, value)))
        return None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return tuple, ([value.co_code, value.co_consts, value.co_names],)
        if not isinstance(value, FunctionType | type):
            return NotImplemented
        module = value.__module__ or ""
        if value in self._seen or not self._is_the_callers(module):
            is_named = isinstance(value, type) and value not in self._seen
            return NotImplemented if is_named else (tuple, ([module, value.__qualname__],))
        self._seen.add(value)
        if isinstance(value, type):
            return tuple, ([value.__bases__, dict(_members_of(value))],)
        code = value.__code__
        named = self._named(value.__globals__, list(_names_in(code)), set())
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return tuple, ([code, value.__defaults__, value.__kwdefaults__, enclosed, named],)

    def _is_the_callers(self, module: str) -> bool:
        package = module.partition(".")[0]
        if package in ("acutance", "numpy", *sys.stdlib_module_names):
            return False
        self._package = self._package or package
        path = Path(getattr(sys.modules.get(module), "__file__", None) or "")
        return package == self._package or _INSTALLED.isdisjoint(path.parts)

    def _named(self, known: dict[str, Any], names: list[str], within: set[str]) -> dict[str, Any]:
        """Code lists the attributes that it takes from a module among its names."""
        found = {name: known[name] for name in names if name in known}
        for name, value in found.items():
            is_new = isinstance(value, ModuleType) and value.__name__ not in within
            if is_new and self._is_the_callers(value.__name__):
                found[name] = self._named(vars(value), names, within | {value.__name__})
        return found


def _members_of(kind: type) -> Iterator[tuple[str, Any]]:
    """Its methods and constants, without what Python itself keeps there."""
    for name, member in vars(kind).items():
        own = member.fget if isinstance(member, property) else getattr(member, "__func__", member)
        if isinstance(own, FunctionType) or not name.startswith(("__", "_abc_")):
            yield name, own


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names_in(inner) if isinstance(inner, CodeType) else ()

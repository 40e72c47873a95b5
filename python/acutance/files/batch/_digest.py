"""Tells whether a batch's settings are those of an earlier run, a caller's function included."""

import hashlib
import io
import os
import pickle
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any


def digest_of(*settings: object) -> str:
    """What cannot be pickled cannot be compared, and so is never the same."""
    pickled = io.BytesIO()
    try:
        _ByContent(pickled).dump(settings)
    except Exception:  # a caller's object may raise anything
        return os.urandom(8).hex()
    return hashlib.sha256(pickled.getbuffer()).hexdigest()[:16]


class _ByContent(pickle.Pickler):
    """Pickle gives only a function's name. This gives its code, and the values that it can see.

    Those are its defaults, its closure and the globals that it names. Of the functions among them,
    only those of its own module are looked into.
    """

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.fast = True  # or equal values would differ by whether they are one object
        self._module: str | None = None
        self._seen: set[FunctionType] = set()

    def persistent_id(self, value: Any) -> str | None:
        if isinstance(value, ModuleType):
            return value.__name__
        if isinstance(value, set | frozenset):  # whose order differs from run to run
            return repr(sorted(map(digest_of, value)))
        return None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return tuple, ([value.co_code, value.co_consts, value.co_names],)
        if not isinstance(value, FunctionType):
            return NotImplemented
        module = value.__module__ or ""
        is_library = module.partition(".")[0] in ("acutance", "copyreg", "numpy")
        if is_library or self._module not in (None, module) or value in self._seen:
            return tuple, ([module, value.__qualname__],)
        self._module = module
        self._seen.add(value)
        code, known = value.__code__, value.__globals__
        named = {name: known[name] for name in _names_in(code) if name in known}
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return tuple, ([code, value.__defaults__, value.__kwdefaults__, enclosed, named],)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names_in(inner) if isinstance(inner, CodeType) else ()

"""Imports on first use, and explains a library that is then found missing."""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from acutance._errors import MissingPackageError


def on_first_use(package: dict[str, Any]) -> tuple[Callable[[str], Any], list[str]]:
    """`__getattr__` and `__all__` for a package, from its globals.

    Its `__init__.pyi` lists the names once, as relative imports, for type checkers and for this.
    So a program pays only for what it uses, and `--help` not even for NumPy.
    """
    with open(package["__file__"] + "i", "rb") as stub:  # noqa: PTH123  (pathlib loads slowly)
        imports = [each for each in ast.parse(stub.read()).body if isinstance(each, ast.ImportFrom)]
    modules = {name.name: each.module for each in imports for name in each.names}

    def load(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        module = import_module(f".{modules[name] or name}", package["__name__"])
        package[name] = getattr(module, name) if modules[name] else module
        return package[name]

    return load, sorted(modules)


@contextmanager
def needs(package: str, job: str) -> Iterator[None]:
    """Wraps the imports for `job`. `package` is the name that pip knows the library by."""
    try:
        yield
    except MissingPackageError:
        raise
    except ImportError as error:
        if package == "opencv-python" and ".so" in str(error):
            advice = (
                "Install the system's libraries (apt install libgl1 libglib2.0-0), or, if you need "
                "no window, replace opencv-python with opencv-python-headless."
            )
        else:
            advice = f"Install it with: pip install {package}"
        raise MissingPackageError(
            f"{job} needs {package}, which did not load ({error}). {advice}"
        ) from error

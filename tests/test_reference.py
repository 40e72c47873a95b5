"""docs/reference/ is what the source says, and the source says enough."""

import inspect
import re

import pytest
from tools import reference

import acutance as ac
from test_public_surface import surface

PAGES = reference.pages()
SURFACE = "\n".join(surface())


@pytest.mark.parametrize("name", PAGES)
def test_it_is_up_to_date(name):
    assert (reference.FOLDER / name).read_text("utf-8") == PAGES[name], "run `make docs`"


def test_it_names_all_that_is_public():
    python = {name.rpartition(".")[2] for name in re.findall(r"^acutance\.([\w.]+)", SURFACE, re.M)}
    wanted = {
        "python.md": {name for name in python if not name.startswith("__")},
        "command-line.md": set(re.findall(r"--[a-z-]+", SURFACE)),
        "c.md": set(re.findall(r"\b(?:acutance|ACUTANCE)_\w+", SURFACE)),
    }
    for page, names in wanted.items():
        assert names - set(re.findall(r"[\w-]+", PAGES[page])) == set()


def functions_in(module):
    for value in (getattr(module, name) for name in module.__all__):
        if inspect.ismodule(value):
            yield from functions_in(value)
        elif inspect.isfunction(value):
            yield value


def test_each_function_says_what_it_returns_and_raises():
    for function in [*functions_in(ac), ac.Sharpener.__call__]:
        gives_something = inspect.signature(function).return_annotation is not None
        assert ("Returns:" in function.__doc__) == gives_something, function
        assert "Raises:" in function.__doc__, function

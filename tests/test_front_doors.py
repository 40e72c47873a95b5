"""The names that a package's stub lists. The import linter reads no stubs, so this does."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

import acutance as ac
from support.system import python

ROOT = Path(ac.__file__).parent
STUBS = {
    ".".join(each.parent.relative_to(ROOT.parent).parts): each
    for each in ROOT.rglob("__init__.pyi")
}


@pytest.mark.parametrize("name", sorted(STUBS))
def test_a_stub_lists_only_its_own_packages_names_and_each_loads(name):
    body = ast.parse(STUBS[name].read_text()).body
    imports = [each for each in body if isinstance(each, ast.ImportFrom)]
    assert {each.level for each in imports} == {1}
    package = import_module(name)
    for each in imports:
        for alias in each.names:
            assert alias.asname == alias.name  # or type checkers take it for private
            getattr(package, alias.name)
    assert not hasattr(package, "no_such_name")


def test_a_core_filter_is_parsed_without_numpy_or_the_other_filters():
    script = """
import sys, acutance as ac
ac.parse_filter("rational auto")
print({"numpy", "acutance.filters._processes", "acutance.filters._other_tools"} & set(sys.modules))
"""
    assert python(script) == "set()"


def test_a_new_filter_needs_only_its_class():
    script = '''
from dataclasses import dataclass
import acutance as ac
from acutance.cli import main
from acutance.filters import _stencils

@dataclass(frozen=True, repr=False)
class GentleEdge(_stencils.Laplacian):
    """A newcomer."""

    __module__ = _stencils.__name__
    _example = "amount=0.1"

_stencils.GentleEdge = GentleEdge
assert ac.parse_filter("gentle-edge:passes=2") == GentleEdge(passes=2)
main()
'''
    sharpeners = python(script, "filters").partition("EVEN OUT LIGHTING")[0]
    assert "gentle-edge\n    A newcomer." in sharpeners
    assert "Try: -f gentle-edge:amount=0.1" in sharpeners

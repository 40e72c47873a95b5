"""What programs may rely on: public_surface.txt lists it as the last release had it.

No line may lose anything. At a release, write the list anew: python tests/test_public_surface.py
"""

import ast
import dataclasses
import inspect
import pkgutil
import re
from pathlib import Path

import pytest
import typer

import acutance as ac
from acutance.cli._app import app
from acutance.filters._catalogue import catalogue
from acutance.media.encoding import Encoding
from acutance.restore._settings import Settings
from acutance.web._server import LiveRoutes

LIST = Path(__file__).with_name("public_surface.txt")
HEADER = Path(__file__).parents[1] / "cpp/include/acutance.h"
PROTOCOLS = re.compile(r"__(call|a?enter|a?exit|a?iter|a?next)__")


def signature_of(function):
    """Without annotations, which may be put otherwise with no effect on a program."""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "misspelt") and not each.name.startswith("_")
    ]
    return str(inspect.Signature(parameters))


def class_surface(name, kind):
    bases = [each.__name__ for each in kind.__mro__[1:] if each.__name__ in ac.__all__]
    # The others are only ever results.
    is_made = kind is ac.Sharpener or "Filter" in bases
    yield name + (signature_of(kind) if is_made else "") + "".join(f" < {each}" for each in bases)
    if issubclass(kind, Exception):
        return
    fields = (
        [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    for member in sorted({*dir(kind), *fields}):
        if member.startswith("_") and not PROTOCOLS.fullmatch(member):
            continue
        value = getattr(kind, member, None)
        if inspect.isfunction(value):
            yield f"{name}.{member}{signature_of(value)}"
        elif not (is_made and member in fields) and not (bases and member == "text"):
            yield f"{name}.{member}"


def python_surface(module):
    for short in module.__all__:
        name, value = f"{module.__name__}.{short}", getattr(module, short)
        if inspect.ismodule(value):
            yield from python_surface(value)
        elif inspect.isclass(value):
            yield from class_surface(name, value)
        else:
            yield name + signature_of(value)


def keywords():
    for name, kind in {"encoding": Encoding, "settings": Settings}.items():
        yield f"**{name}: {signature_of(kind)}"


def command_line():
    program = typer.main.get_command(app)
    for name, command in {"": program, **program.commands}.items():
        yield f"acutance {name}".strip()
        for each in command.params:
            is_option = each.opts[0].startswith("-")
            value = " VALUE" * (is_option and not each.is_flag)
            many = "..." * (each.multiple or each.nargs == -1)
            default = "" if each.default in (None, False) else f" = {each.default}"
            spelt = "|".join(sorted(each.opts)) if is_option else "ARGUMENT"
            needed = " (required)" * each.required
            yield " ".join(f"acutance {name} {spelt}{value}{many}{default}{needed}".split())


def filter_texts():
    for entry in catalogue():
        yield f"-f {entry.name}:{','.join(entry.kind._rules())}"


def routes():
    for route in LiveRoutes(None, None).routes():
        if not route.path.startswith("/page/"):
            yield f"{min(route.methods)} {route.path}"


def c_api():
    code = re.sub(r"/\*.*?\*/", "", HEADER.read_text(), flags=re.DOTALL)
    code = code[code.index("typedef") : code.rindex("#ifdef")].replace("ACUTANCE_API", "")
    lines = re.split(r"(?<=[;{])|(?<=\)\))\n|(?<=\d),", code)
    return filter(None, (" ".join(line.split()) for line in lines))


def surface():
    parts = {
        "Python": [*python_surface(ac), *keywords()],
        "Filters' text": filter_texts(),
        "The command line": command_line(),
        "Routes": routes(),
        "C": c_api(),
    }
    return [line for title, lines in parts.items() for line in (f"# {title}", *lines, "")]


def parameters_of(signature):
    """The positional ones, in order, and the others; each with its default, or None."""
    given = ast.parse(f"def f{signature}: pass").body[0].args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults

    def named(arguments, values):
        pairs = zip(arguments, values, strict=True)
        return [(each.arg, value and ast.unparse(value)) for each, value in pairs]

    stars = {"*": given.vararg, "**": given.kwarg}
    others = named(given.kwonlyargs, given.kw_defaults)
    return named(given.args, defaults), others + [(star, "()") for star in stars if stars[star]]


def takes_the_same_calls(old, new):
    (old_order, old_others), (new_order, new_others) = parameters_of(old), parameters_of(new)
    before, now = {*old_order, *old_others}, {*new_order, *new_others}
    gains_only_options = all(default is not None for _, default in now - before)
    return new_order[: len(old_order)] == old_order and before <= now and gains_only_options


def keeps(old, new):
    if old == new:
        return True
    if old.startswith("-f "):
        (name, settings), (new_name, new_settings) = old.split(":"), new.partition(":")[::2]
        return name == new_name and set(settings.split(",")) <= set(new_settings.split(","))
    was, now = (re.fullmatch(r"(acutance\.[\w.]+|\*\*\w+: )(\(.*\))(.*)", x) for x in (old, new))
    if was and now:
        return (was[1], was[3]) == (now[1], now[3]) and takes_the_same_calls(was[2], now[2])
    # The last value of a C enumeration carries the closing brace.
    return old.startswith("ACUTANCE_") and old.removesuffix(" };") == new


def test_no_released_line_has_lost_anything():
    today = surface()
    released = LIST.read_text().splitlines()
    assert [old for old in released if not any(keeps(old, new) for new in today)] == []


@pytest.mark.parametrize(
    ("signature", "is_kept"),
    [
        ("(a, b=1, c=3, *, key=2, more=None)", True),
        ("(a, b=1)", False),
        ("(a, b=5, *, key=2)", False),
        ("(a, c=3, b=1, *, key=2)", False),
        ("(a, *, b=1, key=2)", False),
        ("(a, b=1, *, key=2, more)", False),
    ],
)
def test_a_signature_may_only_gain_options(signature, is_kept):
    assert keeps("acutance.f(a, b=1, *, key=2)", f"acutance.f{signature}") == is_kept


def test_no_other_module_has_a_public_name():
    modules = pkgutil.walk_packages(ac.__path__, "acutance.")
    public = [each.name for each in modules if not each.ispkg and "._" not in each.name]
    public = [name for name in public if not name.startswith("acutance.media.")]  # as the docs say
    assert public == ["acutance.measure.targets"]


if __name__ == "__main__":
    LIST.write_text("\n".join(surface()))

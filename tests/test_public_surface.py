"""What programs may rely on, listed in public_surface.txt, so that no change to it goes unseen.

A line that goes or changes breaks a program, unless it only gains an optional argument or field.
After an addition, write the list anew: python tests/test_public_surface.py
"""

import dataclasses
import inspect
import pkgutil
import re
from pathlib import Path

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


def test_it_is_as_listed():
    assert surface() == LIST.read_text().split("\n")


def test_no_other_module_has_a_public_name():
    modules = pkgutil.walk_packages(ac.__path__, "acutance.")
    public = [each.name for each in modules if not each.ispkg and "._" not in each.name]
    public = [name for name in public if not name.startswith("acutance.media.")]  # as the docs say
    assert public == ["acutance.measure.targets"]


if __name__ == "__main__":
    LIST.write_text("\n".join(surface()))

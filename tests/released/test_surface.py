"""Nothing that the last release listed as public has been lost.

`tests/test_public_surface.py` ties today's list to the code, and this ties it to the frozen one.
"""

import ast
import re
from pathlib import Path

import pytest

RELEASED = Path(__file__).with_name("public_surface.txt")
TODAY = Path(__file__).parents[1] / "public_surface.txt"
# Defaults that gave wrong results. The changelog has the step to take for each.
CHANGED = {"reconnect=True, channels='luma'": "reconnect=True, channels=None"}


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
    today = TODAY.read_text().splitlines()
    released = RELEASED.read_text()
    for was, now in CHANGED.items():
        released = released.replace(was, now)
    assert [old for old in released.splitlines() if not any(keeps(old, new) for new in today)] == []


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

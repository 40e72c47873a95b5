"""Reads a filter's text form."""

import re
from dataclasses import MISSING, fields
from typing import Any

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._settings_text import settings_in, spelt, tidied
from acutance.filters._base import Filter, Step
from acutance.filters._catalogue import entry_named
from acutance.filters._chain import checked, in_sequence

_MAX_LENGTH = 10_000


def parse_filter(text: str) -> Filter:
    """The filter for `name:key=value,key=value`. A space between two makes a `Chain`.

    What a filter prints as is read too.

    Returns:
        The filter, or a `Chain` of them.

    Raises:
        ValueError: The text names no filter, or has a bad setting. The message says which.

    >>> parse_filter("gaussian:sigma=2,amount=0.8 rational")
    Chain(Gaussian(sigma=2, amount=0.8), Rational())
    """
    if not isinstance(text, str):
        raise ArgumentTypeError(f"a filter's text is needed, not {described(text)}")
    if len(text) > _MAX_LENGTH:
        raise ArgumentError(f"a filter's text may be at most {_MAX_LENGTH} characters long")
    words = _words(text)
    if not words:
        raise ArgumentError("the filter's text is empty: try 'auto' or 'gaussian:sigma=2'")
    return in_sequence(*map(_parse_step, words))


def as_filter(value: object) -> Filter:
    """A filter, or the one that a text names."""
    return parse_filter(value) if isinstance(value, str) else checked(value)


def _words(text: str) -> list[str]:
    """One `name:settings` for each filter."""
    text = tidied(text)
    text = re.sub(r"parse_filter\('([^']*)'\)", r"(\1)", text)
    if printed := re.fullmatch(r"chain\((.*)\)", text):
        text = printed[1].replace("),", ") ")
    text = re.sub(r"(?<!\S)\(([^()]*)\)", r"\1", text)
    text = re.sub(r"\(([^()]*)\)", lambda call: ":" + re.sub("['\"]", "", call[1].strip()), text)
    return text.split()


def _parse_step(word: str) -> Step:
    name, _, settings = word.partition(":")
    if "=" in name:
        raise ArgumentError(
            f"{word[:100]!r} has no filter name and colon before its setting: "
            "write it like gaussian:sigma=2,amount=0.8"
        )
    kind = entry_named(name).kind
    rules = kind._rules()
    given = settings_in(word, kind._pairs_in(settings), rules, f"{name}:amount=1.5")
    values: dict[str, Any] = {key: rules[key].read(key, value) for key, value in given.items()}
    if missing := [
        each.name for each in fields(kind) if each.default is MISSING and each.name not in values
    ]:
        example = ",".join(
            f"{key}={spelt(values.get(key, 1))}" for key in rules if key in {*values, *missing}
        )
        raise ArgumentError(f"{name} needs {' and '.join(missing)}: write it like {name}:{example}")
    return kind(**values)

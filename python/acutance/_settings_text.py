"""Reads and writes `name:key=value,key=value`, the text form of filters and kernels."""

import re
from collections.abc import Collection, Iterable

from acutance._arguments import unknown
from acutance._errors import ArgumentError


def tidied(text: str) -> str:
    """In lower case, with single spaces, and none beside punctuation."""
    return re.sub(r" ?([:=,]) ?", r"\1", " ".join(text.lower().split()))


def settings_in(
    word: str, pairs: Iterable[str], known: Collection[str], example: str
) -> dict[str, str]:
    """The text of each value. `word` is the whole that the pairs are from."""
    values: dict[str, str] = {}
    for pair in filter(None, pairs):
        key, equals, value = pair.partition("=")
        if not equals:
            raise ArgumentError(
                f"{pair[:100]!r} in {word[:100]!r} is not key=value: "
                f"write it like {example}, with a point for decimals"
            )
        if key not in known:
            raise ArgumentError(unknown(f"{word.partition(':')[0]} setting", key, known))
        if key in values:
            raise ArgumentError(f"{key} is given twice in {word[:100]!r}")
        values[key] = value
    return values


def number_in(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentError(f"{name} must be a number, not {text[:40]!r}") from None


def spelt(value: float | str | None) -> str:
    """The shortest text that reads back as `value`."""
    return str(value).removesuffix(".0").replace("e+", "e").lower()

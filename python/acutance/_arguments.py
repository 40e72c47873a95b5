"""Checks on arguments, with messages that name the cause."""

import math
from collections.abc import Collection, Mapping
from numbers import Integral, Real

from acutance._errors import ArgumentError, ArgumentTypeError


def number(
    name: str, value: object, low: float, high: float = math.inf, *, above: bool = False
) -> float:
    """`value` as a finite float from `low`, or with `above` from just over it, up to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ArgumentTypeError(f"{name} must be a number, not {described(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ArgumentError(f"{name} must be finite, not {'NaN' if result != result else result}")
    if result < low or result > high or (above and result == low):
        bounds = f"above {low:g}" if above else f"at least {low:g}"
        if high < math.inf:
            bounds += f" and at most {high:.10g}"
        raise ArgumentError(f"{name} must be {bounds}, not {result:.10g}")
    return result


def whole_number(name: str, value: object, low: int, high: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ArgumentTypeError(f"{name} must be a whole number, not {described(value)}")
    return int(number(name, value, low, high))


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str):
        raise ArgumentTypeError(f"{name} must be {listed(choices)}, not {described(value)}")
    if value not in choices:
        raise ArgumentError(unknown(name, value, choices))
    return str(value)


def check_progress(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise ArgumentTypeError(f"progress must be a function, not {described(progress)}")


def refuse_options(options: Mapping[str, object], known: Collection[str]) -> None:
    for name in options:
        if name not in known:
            raise ArgumentTypeError(unknown("option", name, known))


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    """The message for a name that is not among `known`, with the nearest one that is."""
    from difflib import get_close_matches

    nearest = get_close_matches(name[:100].lower(), known, n=1)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"use {listed(known)}"
    return f"unknown {kind} {name[:100]!r}: {advice}"


def listed(choices: Collection[object]) -> str:
    *most, last = map(repr, choices)
    return f"{', '.join(most)} or {last}" if most else last


def described(value: object) -> str:
    if value is None or isinstance(value, bool | float):
        return repr(value)
    if isinstance(value, str):
        return f"the text {value[:40]!r}"
    return type(value).__name__

"""The kinds of setting that a filter can have: how each is checked, read and offered."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, TypeVar

from acutance._arguments import described, listed, number, one_of, whole_number
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._settings_text import number_in

T = TypeVar("T")
Value = float | int | str | None


@dataclass(frozen=True)
class Travel:
    """The useful range of a setting, for a slider."""

    low: float
    high: float
    step: float


class Rule(ABC):
    @abstractmethod
    def check(self, name: str, value: object) -> Value:
        """The value in its plain type, so that equal settings compare and print alike."""

    def read(self, name: str, text: str) -> Value:
        """The value that `text` spells, not yet checked."""
        return text


class Number(Rule):
    def __init__(
        self,
        low: float,
        high: float = math.inf,
        *,
        travel: Travel,
        above: bool = False,
        optional: bool = False,
    ) -> None:
        self.low, self.high, self.above, self.optional = low, high, above, optional
        self.travel = travel

    @property
    def can_be_off(self) -> bool:
        """Whether None stands for no bound at all, and not for a default."""
        return self.optional and self.high == math.inf

    def check(self, name: str, value: object) -> Value:
        if value is None and self.optional:
            return None
        return number(name, value, self.low, self.high, above=self.above)

    def read(self, name: str, text: str) -> Value:
        if self.optional and text == "none":
            return None
        return number_in(name, text)


class Whole(Rule):
    """One of a range of whole numbers."""

    def __init__(self, values: range, *, travel: Travel) -> None:
        self.values = values
        self.travel = travel

    def check(self, name: str, value: object) -> Value:
        if self.values.step == 1:
            return whole_number(name, value, self.values[0], self.values[-1])
        if (result := whole_number(name, value, -(2**31))) not in self.values:
            raise ArgumentError(f"{name} must be {listed(self.values)}, not {result}")
        return result

    def read(self, name: str, text: str) -> Value:
        try:
            return int(text)
        except ValueError:
            raise ArgumentError(f"{name} must be a whole number, not {text[:40]!r}") from None


class Word(Rule):
    def __init__(self, *choices: str, optional: bool = False) -> None:
        self.choices, self.optional = choices, optional

    def check(self, name: str, value: object) -> Value:
        if value is None and self.optional:
            return None
        return one_of(name, value, self.choices)


class Flag(Rule):
    def check(self, name: str, value: object) -> Value:
        if not isinstance(value, bool):
            raise ArgumentTypeError(f"{name} must be True or False, not {described(value)}")
        return value

    def read(self, name: str, text: str) -> Value:
        if text not in ("true", "yes", "1", "false", "no", "0"):
            raise ArgumentError(f"{name} must be true or false, not {text[:40]!r}")
        return text in ("true", "yes", "1")


def setting(default: T, rule: Rule) -> T:
    """Declares a field of a filter."""
    return field(default=default, metadata={"rule": rule})


def required(rule: Rule) -> Any:
    """Declares a field that has no default."""
    return field(metadata={"rule": rule})

"""What all filters have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar

from acutance import _core
from acutance._settings_text import spelt
from acutance.filters._settings import Rule, Value


class Filter(ABC):
    """The type of every filter, for annotations and `isinstance`. It is not for subclassing.

    Filters are frozen, comparable and picklable, and print as they are written.
    """

    @property
    @abstractmethod
    def text(self) -> str:
        """The form that `-f` and `parse_filter` read, such as `gaussian:sigma=2`."""

    @abstractmethod
    def _steps(self) -> tuple["Step", ...]:
        """The single filters that this one applies, in order."""


@dataclass(frozen=True, repr=False)
class Step(Filter):
    """A single filter: a dataclass whose fields are each declared with `setting`."""

    # Whether the filter itself treats red, green and blue separately, whatever `channels` says.
    _each_colour: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, rule in self._rules().items():
            object.__setattr__(self, name, rule.check(name, getattr(self, name)))

    def __repr__(self) -> str:
        written = (
            f"{name}={repr(value) if isinstance(value, str) else spelt(value)}"
            for name, value in self._changed().items()
        )
        return f"{type(self).__name__}({', '.join(written)})"

    @property
    def text(self) -> str:
        written = ",".join(f"{name}={spelt(value)}" for name, value in self._changed().items())
        return f"{self._name()}:{written}" if written else self._name()

    def _steps(self) -> tuple["Step", ...]:
        return (self,)

    @abstractmethod
    def _stencil(self) -> _core.Stencil: ...

    def _for_chroma(self) -> "Step | None":
        """What the filter itself does to chroma, whatever `channels` says."""
        return None

    @classmethod
    def _name(cls) -> str:
        return cls.__name__.lower()

    @classmethod
    def _rules(cls) -> dict[str, Rule]:
        return {field.name: field.metadata["rule"] for field in fields(cls)}

    def _changed(self) -> dict[str, Value]:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

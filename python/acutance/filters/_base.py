"""What all filters have in common."""

import re
from abc import ABC, abstractmethod
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar, Literal, Self

from acutance import _core
from acutance._settings_text import spelt
from acutance.filters._settings import Rule, Value, Word

Light = Literal["encoded", "linear"]
LIGHTS = "encoded", "linear"
Purpose = Literal["Sharpen", "Even out lighting", "Stylise", "Compare"]
Colour = Literal["kept", "scaled", "dropped"]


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
    """A single filter: a dataclass whose fields are each declared with `setting`.

    With `light="linear"` it works on linear light: the sRGB curve is undone, and then put back.
    """

    light: Light = field(default="encoded", kw_only=True, metadata={"rule": Word(*LIGHTS)})

    # Its entry in `acutance filters`: what it is for, and the text of settings worth trying.
    _purpose: ClassVar[Purpose] = "Sharpen"
    _example: ClassVar[str] = ""
    # Whether it learns from one frame for the next. It then also has its own way with colour,
    # whatever `channels` says.
    _remembers: ClassVar[bool] = False
    # What becomes of the colour differences when only the luma is filtered. Dodging multiplies the
    # light, and would otherwise leave a lifted shadow ashen; a drawing has no colour.
    _colour: ClassVar[Colour] = "kept"
    # Whether the filter itself treats red, green and blue separately, whatever `channels` says.
    _each_colour: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, rule in self._rules().items():
            object.__setattr__(self, name, rule.check(name, getattr(self, name)))

    def __repr__(self) -> str:
        written = (
            f"{name}={repr(value) if isinstance(value, str | bool) else spelt(value)}"
            for name, value in self._changed().items()
        )
        return f"{type(self).__name__}({', '.join(written)})"

    @property
    def text(self) -> str:
        written = ",".join(f"{name}={spelt(value)}" for name, value in self._changed().items())
        return f"{self._name()}:{written}" if written else self._name()

    def _steps(self) -> tuple["Step", ...]:
        return (self,)

    def _is_linear(self) -> bool:
        """Whether it treats every faint pattern alike, and so has a frequency response."""
        return False

    def _for_video(self) -> Self:
        """With what was left out set for frames that are known to be a video's."""
        return self

    def _for_deinterlaced(self) -> Self:
        """For frames that were each made from one field, whose moving edges are a little jagged."""
        return self

    def _for_chroma(self) -> "Step | None":
        """What the filter itself does to chroma, whatever `channels` says."""
        return None

    @classmethod
    def _name(cls) -> str:
        return re.sub("(?<=[a-z])(?=[A-Z])", "-", cls.__name__).lower()

    @classmethod
    def _pairs_in(cls, settings: str) -> list[str]:
        """The text after its name and colon, as `name=value`s."""
        return settings.split(",")

    @classmethod
    def _rules(cls) -> dict[str, Rule]:
        return {each.name: each.metadata["rule"] for each in cls._fields()}

    @classmethod
    def _fields(cls) -> list[Field[Any]]:
        """In the order of the arguments."""
        return sorted(fields(cls), key=lambda each: each.kw_only is True)

    def _changed(self) -> dict[str, Value]:
        values = ((each, getattr(self, each.name)) for each in self._fields())
        return {each.name: value for each, value in values if value != each.default}


@dataclass(frozen=True, repr=False)
class Stencil(Step):
    """A filter that the core runs. One of the core's own needs only its name and its fields."""

    def _enlarges(self) -> bool:
        """Whether it does so by itself, as the last filter of a job that enlarges."""
        return False

    def _for_plan(self) -> _core.Filter:
        return self._in_core().in_linear_light() if self.light == "linear" else self._in_core()

    def _in_core(self) -> _core.Filter:
        """It need not heed `light`."""
        [filter] = _core.filters_in(self.text)
        return filter


def steps_of(filter: Filter) -> tuple[Step, ...]:
    return filter._steps()


def is_linear(filter: Filter) -> bool:
    """Whether it has a frequency response."""
    return all(step._is_linear() for step in filter._steps())


def remembers(filter: Filter) -> bool:
    return any(step._remembers for step in filter._steps())


def only_sharpens(filter: Filter) -> bool:
    """Or else it restyles, relights or blurs, which shows even in a thumbnail."""
    return all(
        step._purpose in ("Sharpen", "Compare")
        and all(getattr(step, name) >= 0 for name in step._rules() if name.endswith("amount"))
        for step in filter._steps()
    )


def mixes_frames(filter: Filter) -> bool:
    """Whether it was asked to use the pixels of earlier frames."""
    return any(getattr(step, "temporal", 0) for step in filter._steps())

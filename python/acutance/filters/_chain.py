"""Several filters as one."""

from dataclasses import dataclass, replace

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance.filters._base import Filter, Light, Stencil, Step


@dataclass(frozen=True, init=False, repr=False)
class Chain(Filter):
    """Applies filters in order, each to the finished result of the one before.

    A chain within a chain is spliced in. `light` sets that of every filter in it.
    """

    filters: tuple[Filter, ...]

    def __init__(self, *filters: Filter, light: Light | None = None) -> None:
        if not filters:
            raise ArgumentError("a Chain needs at least one filter")
        steps = tuple(step for each in filters for step in checked(each)._steps())
        if light is not None:
            steps = tuple(replace(step, light=light) for step in steps)
        object.__setattr__(self, "filters", steps)

    def __repr__(self) -> str:
        return f"Chain({', '.join(map(repr, self.filters))})"

    @property
    def text(self) -> str:
        return " ".join(each.text for each in self.filters)

    def _steps(self) -> tuple[Step, ...]:
        return tuple(step for each in self.filters for step in each._steps())


def in_sequence(*filters: Filter) -> Filter:
    """The one filter, or a chain of several."""
    return filters[0] if len(filters) == 1 else Chain(*filters)


def for_video(filter: Filter) -> Filter:
    """What the filter means where its frames are known to be a video's."""
    steps = tuple(step._for_video() for step in filter._steps())
    return filter if steps == filter._steps() else in_sequence(*steps)


def for_deinterlaced(filter: Filter) -> Filter:
    return in_sequence(*(step._for_deinterlaced() for step in filter._steps()))


def split_off_enlarger(filter: Filter) -> tuple[Filter | None, Stencil | None]:
    """What runs at the picture's own size; and the last filter, if that enlarges by itself."""
    *first, last = filter._steps()
    if not (isinstance(last, Stencil) and last._enlarges()):
        return filter, None
    return in_sequence(*first) if first else None, last


def checked(value: object) -> Filter:
    if isinstance(value, Filter):
        return value
    if isinstance(value, type) and issubclass(value, Filter):
        raise ArgumentTypeError(f"{value.__name__} is a class: write {value.__name__}()")
    raise ArgumentTypeError(f"a filter such as Rational() is needed, not {described(value)}")

"""A filter's settings as sliders, alike in the window and on the page."""

from dataclasses import dataclass, replace
from typing import Any

from acutance._errors import ArgumentError
from acutance._settings_text import spelt
from acutance.filters._base import Filter
from acutance.filters._chain import for_video, in_sequence
from acutance.filters._settings import Number, Value, Whole


@dataclass(frozen=True)
class Slider:
    """A setting with the stops 0 to `last`. One that can be off has that as its last stop."""

    step: int  # which filter of a chain
    name: str
    label: str
    text: str
    stop: int
    last: int


def sliders_of(filter: Filter) -> list[Slider]:
    """They are for live video, and show what a setting that was left out comes to there."""
    steps = for_video(filter)._steps()
    sliders = []
    for index, step in enumerate(steps):
        for name, rule in step._rules().items():
            if not isinstance(rule, Number | Whole):
                continue
            values, value = _stops(rule), getattr(step, name)
            # A setting beyond the slider's travel keeps its value until the slider is moved.
            nearest = min(values, key=lambda stop: _distance(stop, value))
            label = name if len(steps) == 1 else f"{step._name()} {name}"
            text = "off" if value is None else spelt(value)
            sliders.append(Slider(index, name, label, text, values.index(nearest), len(values) - 1))
    return sliders


def moved(filter: Filter, step: int, name: str, stop: int) -> Filter:
    steps = list(filter._steps())
    rule = steps[step]._rules().get(name) if 0 <= step < len(steps) else None
    if not isinstance(rule, Number | Whole):
        raise ArgumentError("the filter has no such slider")
    values = _stops(rule)
    change: dict[str, Any] = {name: values[min(max(stop, 0), len(values) - 1)]}
    steps[step] = replace(steps[step], **change)
    return in_sequence(*steps)


def _stops(rule: Number | Whole) -> list[Value]:
    travel = rule.travel
    count = round((travel.high - travel.low) / travel.step) + 1
    values: list[Value] = [round(travel.low + i * travel.step, 6) for i in range(count)]
    return [*values, None] if isinstance(rule, Number) and rule.can_be_off else values


def _distance(stop: Value, value: Value) -> float:
    if stop is None or value is None:
        return 0 if stop is value else float("inf")
    return abs(float(stop) - float(value))

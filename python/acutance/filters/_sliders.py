"""A filter's settings as sliders, alike in the window and on the page."""

from dataclasses import dataclass, replace
from typing import Any

from acutance._errors import ArgumentError
from acutance._settings_text import spelt
from acutance.filters._base import Filter
from acutance.filters._chain import for_video, in_sequence
from acutance.filters._settings import Number, Rule, Value, Whole, Word
from acutance.filters._wording import STRENGTHS, wording_of


@dataclass(frozen=True)
class Slider:
    """A setting with the stops 0 to `last`. One that can be off has that as its last stop."""

    step: int  # which filter of a chain
    name: str
    title: str
    about: str
    is_strength: bool  # the others are folded away
    text: str
    stop: int
    last: int
    choices: tuple[str, ...]  # each stop's text, if they are words and not numbers


def sliders_of(filter: Filter) -> list[Slider]:
    """Strengths come first. They show what a setting that was left out comes to in live video."""
    steps = for_video(filter)._steps()
    sliders = []
    for index, step in enumerate(steps):
        rules = step._rules()
        strength = next((name for name in STRENGTHS if name in rules), None)
        for name, rule in rules.items():
            values, value = _stops(rule), getattr(step, name)
            # A setting beyond the slider's travel keeps its value until the slider is moved.
            stop = values.index(min(values, key=lambda stop: _distance(stop, value)))
            title, about = wording_of(step._name(), name)
            if len(steps) > 1:
                title = f"{title} of {step._name()}"
            is_numeric = isinstance(rule, Number | Whole)
            choices = () if is_numeric else tuple(_text(each, "automatic") for each in values)
            text = choices[stop] if choices else _text(value, "off")
            last = len(values) - 1
            sliders.append(
                Slider(index, name, title, about, name == strength, text, stop, last, choices)
            )
    return sorted(sliders, key=lambda each: (not each.is_strength, each.step, each.name == "light"))


def moved(filter: Filter, step: int, name: str, stop: int) -> Filter:
    steps = list(filter._steps())
    rule = steps[step]._rules().get(name) if 0 <= step < len(steps) else None
    if rule is None:
        raise ArgumentError("the filter has no such slider")
    values = _stops(rule)
    change: dict[str, Any] = {name: values[min(max(stop, 0), len(values) - 1)]}
    steps[step] = replace(steps[step], **change)
    return in_sequence(*steps)


def _stops(rule: Rule) -> list[Value]:
    if isinstance(rule, Word):
        return [None, *rule.choices] if rule.optional else [*rule.choices]
    if not isinstance(rule, Number | Whole):
        return [False, True]
    travel = rule.travel
    count = round((travel.high - travel.low) / travel.step) + 1
    values: list[Value] = [round(travel.low + i * travel.step, 6) for i in range(count)]
    return [*values, None] if isinstance(rule, Number) and rule.can_be_off else values


def _text(value: Value, for_none: str) -> str:
    return for_none if value is None else spelt(value)


def _distance(stop: Value, value: Value) -> float:
    if isinstance(stop, int | float) and isinstance(value, int | float):
        return abs(stop - value)
    return 0 if stop == value else float("inf")

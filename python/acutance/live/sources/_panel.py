"""A camera's own settings, whichever interface reaches them."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.live.sources._base import ControlValue

_log = logging.getLogger("acutance")

_TOLERANCE = 0.02  # a sensor counts exposure in rows, and gain in steps


@dataclass(frozen=True)
class Control:
    """A camera's setting, which takes a number within `limits` or a word of `choices`.

    Attributes:
        name: As `controls=` and `--control` take it.
        value: What it is set to now, in the camera's own units.
        limits: The least and the greatest number, infinite where the camera does not state them.
            None means that only words are allowed.
        choices: The words that it takes, such as "auto".
    """

    name: str
    value: float | str
    limits: tuple[float, float] | None
    choices: tuple[str, ...] = ()


class Panel(Protocol):
    def read(self) -> list[Control]: ...

    def write(self, name: str, value: ControlValue) -> None:
        """A refusal is not an error: it shows in what is read."""


def apply(panel: Panel, wanted: Mapping[str, ControlValue], camera: str) -> dict[str, ControlValue]:
    """Gives what was granted. Nothing is set unless every name and word is known."""
    known = {control.name: control for control in panel.read()}
    for name, value in wanted.items():
        if name not in known:
            has = f"; it has {', '.join(known)}" if known else ""
            raise ArgumentError(f"{camera} has no control {name[:40]!r}{has}")
        control = known[name]
        if value not in control.choices and (isinstance(value, str) or control.limits is None):
            takes = [*["a number"] * (control.limits is not None), *control.choices]
            raise ArgumentError(f"{name} takes {listed(takes)}, not {str(value)[:40]!r}")
    for name, value in wanted.items():
        limits = known[name].limits
        if limits and not isinstance(value, str):
            value = min(max(value, limits[0]), limits[1])
        panel.write(name, value)

    granted = {control.name: control.value for control in panel.read() if control.name in wanted}
    for name, value in granted.items():
        if _differ(value, wanted[name]):
            asked = as_text(wanted[name])
            _log.warning(
                "%s was asked for %s=%s, but gives %s", camera, name, asked, as_text(value)
            )
        else:
            _log.info("%s has %s=%s", camera, name, as_text(value))
    return granted


def as_text(value: ControlValue) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def _differ(one: ControlValue, other: ControlValue) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one != other
    return not math.isclose(one, other, rel_tol=_TOLERANCE)

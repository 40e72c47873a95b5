"""A Linux camera's controls, by the names that v4l2-ctl gives them and by four short ones."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from acutance.live.sources._base import ControlValue
from acutance.live.sources._panel import Control
from acutance.live.sources._v4l2 import ask, opened, text_of

# From linux/videodev2.h and linux/v4l2-controls.h.
_GET, _SET = ((0xC0000000 | number, struct.Struct("Ii")) for number in (27, 28))
_QUERY = 0xC0000024, struct.Struct("II32s4iI8x")
_MENU_ITEM = 0xC0000025, struct.Struct("II32s4x")
_NEXT = 0x80000000
_INTEGER, _BOOLEAN, _MENU = 1, 2, 3
_DISABLED_OR_ONE_WAY = 0x1 | 0x4 | 0x40
_MOST_MENU_ITEMS = 64


class _Short(NamedTuple):
    ids: tuple[int, ...]  # the first that the camera has
    switch: int | None = None  # the control that makes it automatic
    manual: int = 0
    automatic: tuple[int, ...] = (1,)


_SHORT = {
    # Webcams call their automatic exposure "aperture priority".
    "exposure": _Short((0x9A0902, 0x980911), 0x9A0901, manual=1, automatic=(0, 3)),
    "focus": _Short((0x9A090A,), 0x9A090C),
    "gain": _Short((0x980913, 0x9E0903), 0x980912),
    "sharpness": _Short((0x98091B,)),
}


class _Native(NamedTuple):
    control: Control
    number: int
    menu: dict[str, int]


class V4l2Panel:
    def __init__(self, path: Path) -> None:
        self._path = path

    def read(self) -> list[Control]:
        with opened(self._path) as descriptor:
            natives = dict(_natives(descriptor))
        controls = {}
        for name, short in _SHORT.items():
            if found := next((natives[id].control for id in short.ids if id in natives), None):
                controls[name] = replace(found, name=name)
            if short.switch in natives:
                control = controls.get(name, Control(name, "manual", None))
                is_auto = natives[short.switch].number in short.automatic
                controls[name] = replace(
                    control, value="auto" if is_auto else control.value, choices=("auto",)
                )
        for native in natives.values():
            controls.setdefault(native.control.name, native.control)
        return list(controls.values())

    def write(self, name: str, value: ControlValue) -> None:
        with opened(self._path) as descriptor:
            natives = dict(_natives(descriptor))
            id = next((id for id, each in natives.items() if each.control.name == name), None)
            if short := _SHORT.get(name):
                id = next((each for each in short.ids if each in natives), id)
                if short.switch in natives:
                    modes = short.automatic if value == "auto" else [short.manual]
                    any(_set(descriptor, short.switch, mode) for mode in modes)
            if id is not None:
                number = natives[id].menu.get(value) if isinstance(value, str) else round(value)
                if number is not None:
                    _set(descriptor, id, number)


def _set(descriptor: int, id: int, number: int) -> bool:
    try:
        ask(descriptor, _SET, struct.pack("Ii", id, number))
    except OSError:
        return False
    return True


def _natives(descriptor: int) -> Iterator[tuple[int, _Native]]:
    id = 0
    while True:
        try:
            id, kind, name, low, high, _, _, flags = ask(
                descriptor, _QUERY, struct.pack("I", id | _NEXT)
            )
        except OSError:  # the list is over
            return
        if kind in (_INTEGER, _BOOLEAN, _MENU) and not flags & _DISABLED_OR_ONE_WAY:
            with suppress(OSError):
                number = ask(descriptor, _GET, struct.pack("I", id))[1]
                menu = dict(_menu(descriptor, id, low, high)) if kind == _MENU else {}
                value = next((word for word in menu if menu[word] == number), number)
                control = Control(_word(name), value, None if menu else (low, high), tuple(menu))
                yield id, _Native(control, number, menu)


def _menu(descriptor: int, id: int, low: int, high: int) -> Iterator[tuple[str, int]]:
    for index in range(max(low, 0), min(high + 1, _MOST_MENU_ITEMS)):
        with suppress(OSError):  # menus have gaps
            word = _word(ask(descriptor, _MENU_ITEM, struct.pack("II", id, index))[2])
            yield f"item_{word}" if word.replace("_", "").isdigit() else word, index


def _word(field: bytes) -> str:
    return "_".join(re.findall("[a-z0-9]+", text_of(field).lower()))

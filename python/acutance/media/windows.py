"""Why Windows would refuse to put a finished output in its place."""

import os
import re
import sys
from pathlib import Path

_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(?:con|prn|aux|nul|com[1-9]|lpt[1-9]) *(?:\.|$)", re.IGNORECASE)
_SHARING_VIOLATION = 32


def objection_to(output: Path) -> str | None:
    """Always None on other systems."""
    if sys.platform == "win32":
        if mark := _FORBIDDEN.search(output.name):
            return f"Windows allows no {mark[0]!r} in a name"
        if _DEVICE.match(output.name):
            return "Windows keeps that name for a device"
        if os.path.isfile(output) and _is_in_use(output):
            return "another program has it open; close that one, or choose another name"
    return None


def _is_in_use(path: Path) -> bool:
    """Renaming it to its own name asks for the same rights as replacing it, and changes nothing."""
    try:
        name = os.path.realpath(path)  # in the case that it has
        os.rename(name, name)  # noqa: PTH104
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION
    return False

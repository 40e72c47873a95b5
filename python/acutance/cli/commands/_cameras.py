"""acutance cameras"""

import math
import sys
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from acutance.cli._help import Help
from acutance.cli._reporting import tell

if TYPE_CHECKING:
    from acutance.live import Control, Device, Offer

# Raw sensor and RGB formats run to dozens, and differ only in name.
_FORMATS_SHOWN = 8


HELP = Help({"List them": "cameras", "Then use one by its number": "live 0 --size 1280x720"})


def cameras() -> None:
    """List the cameras, with their formats, sizes, rates and controls."""
    listing = _from_v4l2() if sys.platform == "linux" else _by_opening()
    if listing:
        print("\n".join(listing))
    else:
        tell("No camera was found. `acutance live demo` runs without one.")


def _from_v4l2() -> list[str]:
    from acutance.live import controls_of, describe, nodes

    lines = []
    for path in nodes():
        try:
            device = describe(path)
        except PermissionError:
            tell(f"{path}: permission denied; add this user to the group 'video'")
        except OSError as error:
            tell(f"{path}: {error.strerror}")
        else:
            if device.is_camera:
                lines += described(device) + _listed(controls_of(device))
    return lines


def described(device: "Device") -> list[str]:
    modes = dict.fromkeys(device.formats, ("sizes and rates not stated",)) | {
        name: tuple(map(_mode, offers))
        for name, offers in groupby(device.offers, lambda offer: offer.format)
    }
    formats_with: dict[tuple[str, ...], list[str]] = {}
    for name, offered in modes.items():
        formats_with.setdefault(offered, []).append(name)

    lines = [f"{device.path.name[5:]}: {device.name} ({device.path}, {device.driver})"]
    for offered, names in formats_with.items():
        shown, more = " ".join(names[:_FORMATS_SHOWN]), len(names) - _FORMATS_SHOWN
        lines.append(f"  {shown} and {more} more" if more > 0 else f"  {shown}")
        lines += (f"    {mode}" for mode in offered)
    return lines


def _mode(offer: "Offer") -> str:
    size = f"{'up to ' if offer.or_smaller else ''}{offer.width}x{offer.height}"
    rates = ", ".join(f"{rate:.4g}" for rate in reversed(offer.rates))
    return f"{size} at {rates} fps" if rates else size


def _listed(controls: Sequence["Control"]) -> list[str]:
    from acutance.live import as_text

    lines = ["  For --control, with the values that they have now:"] if controls else []
    for control in controls:
        takes = list(control.choices)
        if control.limits:
            low, high = map(as_text, control.limits)
            takes.insert(0, f"{low} to {high}" if math.isfinite(control.limits[0]) else "a number")
        lines.append(f"    {control.name}={as_text(control.value)}  ({', '.join(takes)})")
    return lines


def _by_opening() -> list[str]:
    from acutance.live import PERMISSION_HINT, cameras

    lines: list[str] = []
    for camera in cameras():
        lines += f"{camera.index}: {camera.modes[0]}", *_listed(camera.controls)
    if not lines:
        tell(PERMISSION_HINT)
    return lines

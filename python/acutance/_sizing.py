"""How large a picture is to become: by a factor, or to fit a box."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from acutance._arguments import described, listed, number
from acutance._errors import ArgumentError, ArgumentTypeError

Size = tuple[int, int]  # width and height

_MAX_SCALE = 16
_MAX_SIDE = 65_536
_BOXES = {"720p": (1280, 720), "1080p": (1920, 1080), "4k": (3840, 2160)}


@dataclass(frozen=True)
class Sizing:
    scale: float = 1
    box: Size | None = None

    @classmethod
    def asked(cls, scale: object, fit: object) -> Self | None:
        """From the two options; None if they ask for nothing."""
        factor = number("scale", 1 if scale is None else scale, 1, _MAX_SCALE)
        if fit is None:
            return cls(factor) if factor > 1 else None
        if factor > 1:
            raise ArgumentError("scale and fit both say how large it is to be: give one of them")
        return cls(box=_box_in(fit))

    @property
    def text(self) -> str:
        """As `fit` takes it; or the factor, such as 2x."""
        if self.box is None:
            return f"{self.scale:g}x"
        names = {box: name for name, box in _BOXES.items()}
        return names.get(self.box) or f"{self.box[0]}x{self.box[1]}"

    @property
    def arguments(self) -> list[str]:
        """That ask the command for it."""
        return ["--fit", self.text] if self.box else ["--scale", f"{self.scale:g}"]

    def size_for(
        self,
        width: int,
        height: int,
        *,
        aspect: Fraction | None = None,
        transposed: bool = False,
        even: bool = False,
    ) -> Size:
        """Of the stored picture, whose pixels have that `aspect`, and which is shown `transposed`.

        With `even`, as subsampled chroma needs it, a fitted side is even and an even one stays so.
        """
        if self.box is None:
            units = (2 if even and side % 2 == 0 else 1 for side in (width, height))
            across, down = (
                round(side * self.scale / unit) * unit
                for side, unit in zip((width, height), units, strict=True)
            )
            return across, down
        shape, box = width * (aspect or Fraction(1)) / height, self.box
        if (shape > 1) if transposed else (shape < 1):
            box = min(box), max(box)
        most_width, most_height = box[::-1] if transposed else box
        unit = 2 if even else 1
        across, down = (
            min(round(side / unit), most // unit) * unit
            for side, most in ((most_height * shape, most_width), (most_width / shape, most_height))
        )
        return (across, down) if across >= width and down >= height else (width, height)


SCREENS = tuple(Sizing(box=box) for box in _BOXES.values())


def _box_in(fit: object) -> Size:
    choices = f"{listed(_BOXES)}, or a size like 1440x1080"
    if not isinstance(fit, str):
        raise ArgumentTypeError(f"fit must be {choices}, not {described(fit)}")
    if named := _BOXES.get(text := fit.strip().lower()):
        return named
    if not (sides := re.fullmatch(r"([1-9][0-9]{0,8})[x\u00d7]([1-9][0-9]{0,8})", text)):
        raise ArgumentError(f"fit must be {choices}, not {fit[:40]!r}")
    width, height = (int(number("a side of fit", int(n), 1, _MAX_SIDE)) for n in sides.groups())
    return width, height

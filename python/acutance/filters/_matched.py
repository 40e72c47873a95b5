"""Filters that are told what is wrong with a picture, or find it out."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, Self, get_args

from acutance import _core
from acutance.filters._base import Stencil
from acutance.filters._settings import Number, Travel, Word, required, setting

Effort = Literal["low", "normal", "high"]

_STRENGTH = Number(0, _core.MAX_STRENGTH, travel=Travel(0, 2, 0.05))


@dataclass(frozen=True, repr=False)
class Auto(Stencil):
    """Measures the camera, undoes its blur and noise, and steepens edges with no halo.

    It follows blur and noise that vary across the frame, denoises colour, and leaves a
    crisp photo alone. A `Sharpener` takes pictures of one shape for a video, and holds its measure
    steady until the scene changes. The same pictures in the same order give the same results.

    Args:
        strength: Scales the whole change; 0 leaves the picture as it is.
        effort: "low" is `Matched` and the steepening, for a loop or a board that "normal" slows
            too much. "normal" and "high" are small learned networks. Left out it is "normal", but a
            live stream falls back to "low" while it cannot keep up.
        crispness: From 0, which only restores what the camera lost, to 2.
        temporal: How far earlier frames are averaged in where nothing moves: from 0, which uses no
            pixel of them, to 1. Left out it is 1 in a video file or a stream, and 0 in a
            `Sharpener` or a numbered sequence. Use 0 where each frame is evidence or data.
    """

    _remembers = True

    strength: float = setting(1.0, _STRENGTH)
    _: KW_ONLY
    effort: Effort | None = setting(None, Word(*get_args(Effort), optional=True))
    crispness: float = setting(1.0, Number(0, _core.MAX_CRISPNESS, travel=Travel(0, 2, 0.05)))
    temporal: float | None = setting(None, Number(0, 1, travel=Travel(0, 1, 0.05), optional=True))

    def _enlarges(self) -> bool:
        return self.light == "encoded"  # its networks know no other

    def _for_deinterlaced(self) -> Self:
        return replace(self, crispness=0.4 * self.crispness)

    def _for_video(self) -> Self:
        return replace(self, temporal=1) if self.temporal is None else self


DEFAULT_FILTER = Auto()


@dataclass(frozen=True, repr=False)
class Matched(Stencil):
    """Undoes a known blur where there is detail, and calms the noise where there is none.

    `acutance.measure` gives both figures.

    Args:
        blur: The blur's standard deviation in pixels, up to 4.
        noise: The noise's standard deviation in 8-bit code values, up to 40.
        strength: Scales the whole change; 0 leaves the picture as it is.
    """

    _example = "blur=1.2,noise=2"

    blur: float = required(Number(0, _core.MAX_BLUR, travel=Travel(0, 4, 0.05)))
    noise: float = required(Number(0, _core.MAX_NOISE, travel=Travel(0, 20, 0.25)))
    strength: float = setting(1.0, _STRENGTH)

"""Filters that are told what is wrong with a picture, or find it out."""

from dataclasses import dataclass

from acutance import _core
from acutance.filters._base import Stencil, Step
from acutance.filters._settings import Number, Travel, required, setting

_STRENGTH = Number(0, _core.MAX_STRENGTH, travel=Travel(0, 2, 0.05))

# Auto fades in over these. A crisp photo measures up to the first, its texture passing for noise.
_BLUR_WORTH_UNDOING = 0.52, 0.75
_NOISE_WORTH_CALMING = 6, 10


@dataclass(frozen=True, repr=False)
class Auto(Step):
    """Measures the blur and the noise, and applies `Matched`. It leaves a crisp photo alone.

    A `Sharpener` takes pictures of one shape for a video: it measures now and then, and moves
    smoothly except at a scene cut. The same pictures in the same order give the same results.

    Args:
        strength: As for `Matched`.
    """

    _remembers = True

    strength: float = setting(1.0, _STRENGTH)


@dataclass(frozen=True, repr=False)
class Matched(Stencil):
    """Undoes a known blur where there is detail, and calms the noise where there is none.

    `acutance.measure` gives both figures, and `Auto` applies them by itself.

    Args:
        blur: The blur's standard deviation in pixels, up to 4.
        noise: The noise's standard deviation in 8-bit code values, up to 40.
        strength: Scales the whole change; 0 leaves the picture as it is.
    """

    _example = "blur=1.2,noise=2"

    blur: float = required(Number(0, _core.MAX_BLUR, travel=Travel(0, 4, 0.05)))
    noise: float = required(Number(0, _core.MAX_NOISE, travel=Travel(0, 20, 0.25)))
    strength: float = setting(1.0, _STRENGTH)


def matched_for(blur: float, noise: float, strength: float = 1.0) -> Matched:
    """What `Auto` applies to a picture with those figures."""
    need = max(_share(blur, *_BLUR_WORTH_UNDOING), _share(noise, *_NOISE_WORTH_CALMING))
    return Matched(
        round(min(blur, _core.MAX_BLUR), 2),
        round(min(noise, _core.MAX_NOISE), 2),
        round(strength * need, 2),
    )


def _share(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0), 1)

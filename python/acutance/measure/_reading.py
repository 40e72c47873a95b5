"""A picture's blur and noise, and how much of them it is safe to correct."""

import math
from typing import NamedTuple

from acutance.measure._blur import Blur, blur_of
from acutance.measure._luma import Luma
from acutance.measure._noise import Noise, noise_of

# In a crisp picture, texture can pass for so much noise, or for more if nothing in it is flat.
_TEXTURE = 6
_CRISP = 0.6


class Reading(NamedTuple):
    blur: Blur | None
    noise: Noise

    @classmethod
    def of(cls, luma: Luma) -> "Reading":
        noise = noise_of(luma)
        return cls(blur_of(luma, noise.level), noise)

    @property
    def to_correct(self) -> tuple[float, float]:
        blur = self.blur.undoable if self.blur else 0.0
        may_be_texture = blur < _CRISP and not self.noise.is_white
        noise = min(self.noise.level, _TEXTURE) if may_be_texture else self.noise.level
        # A wider blur is undone at lower frequencies, where compression's errors are stronger.
        artefacts = self.blur.artefacts * max(blur / 1.1, 1) if self.blur else 0
        return blur, math.hypot(noise, artefacts)

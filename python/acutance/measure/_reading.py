"""A picture's blur and noise, and how much of them it is safe to correct."""

import math
from typing import NamedTuple

from acutance.measure._blur import Blur, blur_of
from acutance.measure._luma import Luma
from acutance.measure._noise import Noise, noise_of, whole_noise

# In a crisp picture, texture can pass for so much noise, or for more if nothing in it is flat.
_TEXTURE = 6
_CRISP = 0.6
_CLUMPS = 1.5  # the whole noise over the finest


class Reading(NamedTuple):
    blur: Blur | None
    fine: Noise
    noise: float  # with its clumps

    @classmethod
    def of(cls, luma: Luma) -> "Reading":
        fine = noise_of(luma)
        return cls(blur_of(luma, fine.level), fine, whole_noise(luma, fine))

    @property
    def may_be_texture(self) -> bool:
        """Whether the noise is more than a crisp picture's own detail may pass for."""
        is_crisp = self.blur is None or self.blur.undoable < _CRISP
        return is_crisp and not self.fine.is_white and self.fine.level > _TEXTURE

    @property
    def has_clumps(self) -> bool:
        return self.noise > _CLUMPS * self.fine.level

    @property
    def to_correct(self) -> tuple[float, float]:
        blur = self.blur.undoable if self.blur else 0.0
        # A wider blur is undone at lower frequencies, where compression's errors are stronger.
        artefacts = self.blur.artefacts * max(blur / 1.1, 1) if self.blur else 0
        return blur, math.hypot(_TEXTURE if self.may_be_texture else self.noise, artefacts)

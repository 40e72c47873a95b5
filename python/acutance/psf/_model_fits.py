"""Weighs the models against a picture's spectrum at one scale."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from acutance._pixels import Pixels
from acutance.measure._internal import Luma
from acutance.psf._cepstrum import LONGEST, proposals
from acutance.psf._fit import Fit, ModelFitter
from acutance.psf._power import Shape
from acutance.psf._spec import Model
from acutance.psf._spectrum import SIDE, spectrum_of

SMALLEST_SIDE = 32

# The first zero of a smaller blur is too near the end of the spectrum to be told from a fall.
_LEAST_RADIUS = 1.8
_LEAST_LENGTH = 4


@dataclass(frozen=True)
class ModelFits:
    image: Pixels
    bits: int | None
    step: int
    smooth: Fit  # the best with no zeros
    best: Fit | None  # the best with zeros
    lead: float  # its gain over `smooth`, in variances of the residuals
    margin: float  # and over the best that disagrees with it

    @classmethod
    def of(
        cls, image: Pixels, bits: int | None, step: int, shapes: Collection[Shape]
    ) -> "ModelFits | None":
        spectrum = spectrum_of(Luma(image, bits), step=step)
        if spectrum is None:
            return None
        fitter = ModelFitter(spectrum)
        smooth = min(map(fitter.gaussian, (0.5, 3)), key=_cost)
        wanted = (each for each in proposals(spectrum, smooth) if each[0] in shapes)
        starts = (fitter.instead_of(smooth, *each) for each in wanted)
        fits = sorted((fitter.improved(each, 5) for each in starts), key=_cost)
        fits[:2] = (fitter.improved(each, 20) for each in fits[:2])
        fits = sorted((each for each in fits if _is_measurable(each, fitter.tile)), key=_cost)
        if not fits:
            return cls(image, bits, step, smooth, None, 0, 0)
        best = fits[0]
        rival = min([smooth, *(each for each in fits if _differ(each, best))], key=_cost)
        weights = fitter.weights * best.signal**2 + 1e-12
        variance = float(np.average(best.residuals**2, weights=weights)) + 0.02
        gains = (smooth.cost - best.cost) / variance, (rival.cost - best.cost) / variance
        return cls(image, bits, step, smooth, best, *gains)

    @property
    def depth(self) -> float:
        """1 if the zeros are as deep as the model's, and 0 if there are none."""
        return float(self.best.sizes[-1]) if self.best else 0

    @property
    def model(self) -> Model | None:
        if self.best is None:
            return None
        if self.best.shape == "disc":
            return Model.measured("disc", radius=self.step * self.best.sizes[0])
        x, y = self.step * self.best.sizes[:2]
        return Model.measured("motion", length=np.hypot(x, y), angle=np.degrees(np.arctan2(y, x)))

    def unexplained(self, fit: Fit) -> float:
        """The variance of the log spectrum that is the blur's, and that the fit does not explain.

        The two halves of a picture have their blur in common and little else, so this is the
        covariance of their residuals.
        """
        if not self._halves:
            return 0
        one, other = (
            half.improved(half.at(fit.shape, fit.terms), 10, sizes_fixed=True)
            for half in self._halves
        )
        bins = self._halves[0]
        # Along the axes they share the streaks of whatever is level or upright.
        off_axis = np.minimum(abs(bins.down) * bins.tile[0], bins.across * bins.tile[1]) > 2.5
        weights = bins.weights * off_axis * one.signal * other.signal + 1e-12
        shared = one.residuals.clip(-2, 2) * other.residuals.clip(-2, 2)
        return float(np.average(shared, weights=weights))

    @cached_property
    def _halves(self) -> list[ModelFitter]:
        axis = int(self.image.shape[1] >= len(self.image))
        half = self.image.shape[axis] // 2
        if half < SMALLEST_SIDE * self.step:
            return []
        spectra = [
            spectrum_of(Luma(part, self.bits), step=self.step, side=SIDE * 3 // 4)
            for part in np.split(self.image, [half, 2 * half], axis)[:2]
        ]
        return [ModelFitter(each) for each in spectra if each] if all(spectra) else []


def _cost(fit: Fit) -> float:
    return fit.cost


def _is_measurable(fit: Fit, tile: tuple[int, int]) -> bool:
    if fit.shape == "disc":
        return bool(_LEAST_RADIUS <= fit.sizes[0] <= LONGEST / 2 * min(tile))
    x, y = fit.sizes[:2]
    return bool(np.hypot(x, y) >= _LEAST_LENGTH and np.hypot(x / tile[1], y / tile[0]) <= LONGEST)


def _differ(one: Fit, other: Fit) -> bool:
    if one.shape != other.shape:
        return True
    a, b = one.sizes[:-1], other.sizes[:-1]
    return bool(min(np.linalg.norm(a - b), np.linalg.norm(a + b)) > 0.1 * np.linalg.norm(b))

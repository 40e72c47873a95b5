"""Fits a spectrum as a smooth scene times a model's power, plus smooth noise.

The fit is to logarithms, with a robust loss. Scenes have streaks in their spectra, one for each
family of straight edges, so each direction has a gain of its own. Neither the scene nor the noise
is supple enough to imitate a zero, which is what makes zeros evidence.
"""

from typing import NamedTuple

import numpy as np

from acutance.measure._internal import Reals
from acutance.psf._power import Shape, power_of
from acutance.psf._spectrum import Spectrum

_SECTORS = 36
_LOWEST = 2.5  # cycles a tile; below it the window's own leak rules
_DENSE = 40  # cycles a tile; above it every second bin will do, since neighbours are alike
# Of the variance. Below it a clean picture shows how pixels differ from any model, not its blur.
_FINEST = 1e-3
_OUTLIER = 0.6
# What each term of the scene usually is, and how firmly it is held there.
_SCENE_USUAL = np.r_[0, -2.3, np.zeros(7 + _SECTORS)]
_SCENE_FIRMNESS = np.r_[1e-6, 10, 3, 30, 10, 10, 10, 3, 3, np.ones(_SECTORS)]
_NOISE_FIRMNESS = np.r_[10, np.full(5, 2)]
_SCENE, _NOISE = len(_SCENE_FIRMNESS), len(_NOISE_FIRMNESS)


class Fit(NamedTuple):
    shape: Shape
    terms: Reals  # the scene's, the noise's, then the sizes
    cost: float
    residuals: Reals
    signal: Reals  # its share of each bin's power
    power: Reals  # the model's

    @property
    def sizes(self) -> Reals:
        return self.terms[_SCENE + _NOISE :]

    @property
    def elongation(self) -> float:
        """How much faster the spectrum falls one way than the other, as a variance in pixels."""
        return float(np.hypot(*self.terms[7:9])) * 8 / np.pi**2


class ModelFitter:
    def __init__(self, spectrum: Spectrum, *, every_bin: bool = False) -> None:
        self.tile = spectrum.shape
        down, across = np.broadcast_arrays(spectrum.down, spectrum.across)
        cycles = np.hypot(down * self.tile[0], across * self.tile[1])
        self.used = (cycles > _LOWEST) & (np.hypot(down, across) < 0.48)
        self.used &= (across > 0) | (down > 0)
        if not every_bin:
            self.used &= (cycles < _DENSE) | ~(np.indices(down.shape) % 2).any(axis=0)
        self.down, self.across = down[self.used], across[self.used]
        self.weights = np.where(cycles[self.used] < _DENSE, 1.0, 2.0)
        self._logs = np.log(spectrum.power[self.used] + _FINEST * spectrum.power.mean() + 1e-4)
        self._frequency = np.hypot(self.down, self.across)
        self._scene, self._noise = _bases(self._frequency, np.arctan2(self.down, self.across))
        floor = np.quantile(self._logs[self._frequency > 0.3], 0.3)
        self._usual = np.r_[_SCENE_USUAL, floor, np.zeros(_NOISE - 1)]

    def gaussian(self, sigma: float) -> Fit:
        """The best fit with no zeros, from a start at `sigma`."""
        terms = np.r_[self._usual, sigma]
        rest = self._logs - self._scene @ _SCENE_USUAL - np.log(self._power("gaussian", terms))
        terms[0] = np.median(rest[self._frequency <= np.quantile(self._frequency, 0.02)])
        return self.improved(self.at("gaussian", terms), 25)

    def instead_of(self, smooth: Fit, shape: Shape, sizes: Reals) -> Fit:
        """A start for another model, whose scene makes up for the difference in their falls."""
        filled = np.r_[smooth.terms[: _SCENE + _NOISE], sizes[:-1], 0]
        wanted = self._scene @ filled[:_SCENE] + np.log(smooth.power / self._power(shape, filled))
        weighted = self._scene.T * (smooth.signal + 0.02).astype(np.float32)
        scene = np.linalg.solve(
            weighted @ self._scene + np.diag(_SCENE_FIRMNESS),
            weighted @ wanted + _SCENE_FIRMNESS * _SCENE_USUAL,
        )
        return self.at(shape, np.r_[scene, filled[_SCENE:-1], sizes[-1]])

    def at(self, shape: Shape, terms: Reals) -> Fit:
        power = self._power(shape, terms)
        scene, noise = np.split(terms[: _SCENE + _NOISE].astype(np.float32), [_SCENE])
        signal = np.exp((self._scene @ scene).clip(-40, 40)) * power
        total = signal + np.exp((self._noise @ noise).clip(-40, 40))
        residuals = self._logs - np.log(total)
        cost = 2 * _OUTLIER**2 * self.weights @ (np.hypot(1, residuals / _OUTLIER) - 1)
        strain = terms[: _SCENE + _NOISE] - self._usual
        cost += np.r_[_SCENE_FIRMNESS, _NOISE_FIRMNESS] @ strain**2
        return Fit(shape, terms, float(cost), residuals, signal / total, power)

    def improved(self, fit: Fit, steps: int, *, sizes_fixed: bool = False) -> Fit:
        """Levenberg-Marquardt on the normal equations, which is ten times as fast as SciPy's."""
        has_depth, damping = fit.shape != "gaussian", 1e-3
        for step in range(steps):
            curvature, slope = self._normal_equations(fit, sizes_fixed)
            is_full = fit.sizes[-1] >= 1 and slope[-1] > 0
            if has_depth and not sizes_fixed and (step < 2 or is_full):
                curvature[-1, -1] *= 1e6  # the depth waits for the size, and stops at 1
            for _ in range(6):
                damped = curvature + damping * np.diag(np.diag(curvature))
                terms = fit.terms.copy()
                terms[: len(slope)] += np.linalg.solve(damped, slope)
                terms[-1] = np.clip(terms[-1], 0, 1) if has_depth else abs(terms[-1])
                if (better := self.at(fit.shape, terms)).cost < fit.cost:
                    break
                damping *= 10
            else:
                break
            gain, fit, damping = fit.cost - better.cost, better, damping / 5
            if gain < 0.05 and step > 2:
                break
        return fit

    def _normal_equations(self, fit: Fit, sizes_fixed: bool) -> tuple[Reals, Reals]:
        free = 0 if sizes_fixed else len(fit.sizes)
        trust = np.sqrt(self.weights / np.hypot(1, fit.residuals / _OUTLIER))
        on_signal, on_noise = trust * fit.signal, trust * (1 - fit.signal)
        columns = [
            self._scene * on_signal.astype(np.float32)[:, None],
            self._noise * on_noise.astype(np.float32)[:, None],
        ]
        for nudge in 0.01 * np.eye(len(fit.terms))[_SCENE + _NOISE :][:free]:
            change = np.log(fit.power / self._power(fit.shape, fit.terms - nudge))
            columns.append((on_signal * change / 0.01).astype(np.float32))
        jacobian = np.column_stack(columns)
        firmness = np.r_[_SCENE_FIRMNESS, _NOISE_FIRMNESS, np.full(free, 1e-6)]
        strain = np.r_[fit.terms[: _SCENE + _NOISE] - self._usual, np.zeros(free)]
        slope = (trust * fit.residuals).astype(np.float32) @ jacobian - firmness * strain
        return jacobian.T @ jacobian + np.diag(firmness), slope

    def _power(self, shape: Shape, terms: Reals) -> Reals:
        return power_of(shape, terms[_SCENE + _NOISE :], self.across, self.down, self.tile)


def _bases(frequency: Reals, direction: Reals) -> tuple[Reals, Reals]:
    """The smooth functions that make up the logarithms of the scene and of the noise."""
    octave, square = np.log(frequency / 0.08), (frequency / 0.25) ** 2
    cos2, sin2, cos4 = np.cos(2 * direction), np.sin(2 * direction), np.cos(4 * direction)
    sector = direction[:, None] / np.pi * _SECTORS - np.arange(_SECTORS)
    sectors = (1 - abs((sector + _SECTORS / 2) % _SECTORS - _SECTORS / 2)).clip(0)
    one = np.ones_like(frequency)
    scene = [one, octave, square, octave**2, octave * cos2, octave * sin2, octave * cos4]
    scene += [square * cos2, square * sin2, sectors]
    # Compression takes more of the noise at high frequencies, and along the diagonals.
    noise = [one, square, square**2 / 2, square**3 / 6, square * cos2, square * cos4]
    return np.column_stack(scene).astype(np.float32), np.column_stack(noise).astype(np.float32)

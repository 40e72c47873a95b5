"""Takes a kernel that is nearly right to the one under which the picture is likeliest.

A sketch leaves the kernel too thick, and ignores texture. Here the scene is its edges, which are
estimated, plus Gaussian texture, which is integrated out, so that its spectrum counts as evidence
too. The edges come from vector approximate message passing (Rangan, Schniter and Fletcher, 2019).
Its corrections keep them from repeating the picture's own errors back to the kernel.
"""

import numpy as np

from acutance.measure._internal import Reals
from acutance.psf._grid import gradient, gradient_transposed
from acutance.psf._kernel import Kernel, Waves
from acutance.psf._shake._canvas import Canvas, power_in, squared
from acutance.psf._shake._scene import SceneSpectrum
from acutance.psf._shake._solver import best_kernel
from acutance.psf._shake._trail import cleaned

_EDGES = 0.25  # their share of the pixels
_DAMPING = 0.85
_MISMATCH = 0.02  # the least noise, as a share of the picture's gradient
_SMOOTHNESS = 0.004
_TOLL = 3.5  # standard errors
_RELIEF = 0.1
_FAINTEST, _SMALLEST = 0.02, 0.01
_NOISE_IN_THE_MIDDLE = 0.6  # the share of the power there that is not the scene's


def polished(picture: Reals, kernel: Kernel, rounds: int) -> Kernel:
    model = _Model(picture, kernel)
    canvas = model.canvas
    for done in range(rounds):
        blur = canvas.transfer(kernel)
        for _ in range(2 if done else 4):
            model.follow(blur)
        curvature, slope = model.scoring(blur)
        mean = float(curvature.mean())
        kernel = best_kernel(
            canvas,
            curvature + _SMOOTHNESS * mean * canvas.roughness,
            slope + curvature * blur,
            kernel,
            toll=_TOLL * (mean / canvas.area) ** 0.5,
            relief=_RELIEF,
        )
        kernel = cleaned(kernel, _FAINTEST, _SMALLEST)
    return kernel


class _Model:
    """picture = kernel * (edges + texture) + noise"""

    def __init__(self, picture: Reals, kernel: Kernel) -> None:
        detail = float(squared(gradient(picture))[:-1, :-1].mean()) + 1e-12
        self.canvas = canvas = Canvas((picture - picture.mean()) / np.float32(detail**0.5), kernel)
        self._noise = _noise_in(canvas) + _MISMATCH**2
        self._smoothness = 1 / canvas.roughness
        self._scene = SceneSpectrum(canvas.grid.down, canvas.grid.across, 2)
        self._slopes = np.zeros((2, *canvas.grid.shape), np.float32)
        self._edges: Waves = np.zeros_like(canvas.waves)
        self._damping = 1.0

    def follow(self, blur: Waves) -> None:
        """Moves the edges and the texture's spectrum toward what this kernel implies."""
        canvas, passed = self.canvas, power_in(blur)
        texture = self._scene.power * self._smoothness
        gain = texture / (passed * texture + self._noise)
        # How much of a change to the picture's slopes shows in the estimate.
        response = float(1 + (passed * gain).mean()) / 2
        change = blur.conj() * (canvas.waves - blur * self._edges) * gain
        seen = canvas.slopes(self._edges + change)
        seen -= (1 - response) * self._slopes
        seen *= self._damping / response * _kept_share(squared(seen), canvas)
        self._slopes *= 1 - self._damping
        self._slopes += seen
        self._damping = _DAMPING
        self._edges = canvas.grid.forward(gradient_transposed(self._slopes)) * self._smoothness
        self._edges[0, 0] = canvas.waves[0, 0]
        rest = power_in(canvas.waves - blur * self._edges) / canvas.area
        self._scene.fit(rest, passed * self._smoothness, self._noise)

    def scoring(self, blur: Waves) -> tuple[Reals, Waves]:
        """The log likelihood's expected curvature and its slope, for each of the kernel's waves."""
        canvas, passed, edges = self.canvas, power_in(blur), self._edges
        texture = self._scene.power * self._smoothness
        precision = 1 / (passed * texture + self._noise)
        precision[0, 0] = 0
        gain, rest = texture * precision, canvas.waves - blur * edges
        canvas.pad_with(blur * (edges + blur.conj() * rest * gain))
        precision /= canvas.area
        slope = edges.conj() * rest * precision + blur * (gain * (power_in(rest) * precision - 1))
        return power_in(edges) * precision + passed * gain**2, slope


def _kept_share(energy: Reals, canvas: Canvas) -> Reals:
    """Near 1 for strong slopes and below 0 for weak ones, so that its mean response is zero."""
    energy /= np.quantile(energy[canvas.grid.frame][::3, ::3], 1 - _EDGES) + np.float32(1e-12)
    kept = 1 - 1 / (1 + energy * energy)
    sampled = kept[::2, ::2]
    response = float(np.mean(sampled * (3 - 2 * sampled)))
    return np.asarray((kept - response) / (1 - response))


def _noise_in(canvas: Canvas) -> float:
    """Where the kernel passes least. Compression leaves more at middle frequencies than at high."""
    passed, rough = power_in(canvas.grid.transfer), canvas.roughness
    middle, high = (
        canvas.noise_variance(band & (passed <= np.quantile(passed[band][::5], 0.15)))
        for band in ((rough > 0.5) & (rough < 1.5), rough >= 1.5)
    )
    return max(_NOISE_IN_THE_MIDDLE * middle, high)

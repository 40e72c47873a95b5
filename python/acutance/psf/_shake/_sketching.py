"""Improves a kernel at one level: sketch the scene with few edges, fit the kernel, and again.

The sketch minimises `|k * x - y|² + price · (number of edges)` by half-quadratic splitting, as in
Xu, Zheng and Jia (2013). Its edges are steps, so the kernel has to explain what softens them.
"""

from typing import NamedTuple

import numpy as np

from acutance._cpu import plane_kernels
from acutance.measure._internal import Reals
from acutance.psf._grid import Grid, gradient_transposed, roughness
from acutance.psf._kernel import Kernel, Waves
from acutance.psf._shake._canvas import Canvas, power_in, squared
from acutance.psf._shake._solver import best_kernel
from acutance.psf._shake._trail import cleaned

_CONTRAST = 0.3  # of the strong edges, for the prices below
_FIRST_PRICE, _LAST_PRICE = 2.5e-3, 1.5e-3
_PRICE_OF_NOISE = 10
_FIRST_COUPLING = 12.5  # times the price
_LAST_COUPLING = 150
_COUPLING_STEP = 3
_FLATTENING, _FLATTENING_ON_PAPER = 0.75, 0.5  # powers
_PAPER = 0.3  # the weight of bare paper, beside that of flatness
_STRONGEST = 0.03  # the share of pixels whose edges make the first round's kernel
_OVERSHOOT = 1.6
_SMOOTHNESS = 0.004
_RELIEF = 0.5
_FAINTEST, _SMALLEST = 0.06, 0.05


class Regularisation(NamedTuple):
    """A sketch takes up some of the blur, which draws the kernel toward a point."""

    spread: float  # opposes that, as a ridge on a level of 100x100; too much leaves haze
    fading: float  # the power of a level's area by which `spread` falls
    toll: float  # on the kernel's light, in standard errors
    tilt: float  # toward fine detail, of which a sketch is surer than of shading
    starts_boldly: bool  # with the strongest edges alone
    is_on_paper: bool = False  # the picture is 0 where it is bare, and below that elsewhere


USUAL = Regularisation(spread=0.2, fading=1, toll=1, tilt=0.1, starts_boldly=True)
GENEROUS = Regularisation(spread=1, fading=1, toll=1, tilt=-0.2, starts_boldly=False)
FINE = Regularisation(spread=0.07, fading=0, toll=1, tilt=0.2, starts_boldly=True)
ON_PAPER = Regularisation(
    spread=0.2, fading=1, toll=1, tilt=0, starts_boldly=False, is_on_paper=True
)
CAREFUL = Regularisation(spread=0.03, fading=0, toll=3, tilt=0.1, starts_boldly=True)


def sketched(
    picture: Reals,
    kernel: Kernel,
    regularisation: Regularisation,
    *,
    reach: int,
    discount: float,
    rounds: int,
) -> Kernel:
    """An edge's contrast is taken over `reach` pixels, and its price is times `discount`."""
    # Left alone, the light gathers in one peak, and all the more so on print's thin strokes.
    kernel = kernel ** (_FLATTENING_ON_PAPER if regularisation.is_on_paper else _FLATTENING)
    kernel /= kernel.sum()
    if not regularisation.is_on_paper:
        picture = picture - picture.mean()
    canvas = Canvas(_with_usual_contrast(picture, reach), kernel)
    noise = canvas.noise_variance(canvas.roughness > 4)
    tilt = canvas.roughness ** np.float32(regularisation.tilt)
    tilt[0, 0] = 0
    ridge = (
        regularisation.spread * (1e4 / picture.size) ** regularisation.fading
        + _SMOOTHNESS * canvas.roughness
    )
    for done, price in enumerate(discount * np.geomspace(_FIRST_PRICE, _LAST_PRICE, rounds)):
        blur = canvas.transfer(kernel)
        sketch = sketch_of(
            canvas.grid,
            power_in(blur),
            blur.conj() * canvas.waves,
            float(price + _PRICE_OF_NOISE * noise),
            is_on_paper=regularisation.is_on_paper,
        )
        canvas.pad_with(blur * sketch)
        if done == 0 and regularisation.starts_boldly:
            curvature, pull = _by_strongest_edges(canvas, sketch, kernel)
        else:
            weighted = canvas.roughness * sketch.conj()
            curvature, pull = (weighted * sketch).real, weighted * canvas.waves
        curvature, pull = curvature * tilt, pull * tilt
        error = float(power_in(pull - curvature * blur).mean() / canvas.area) ** 0.5
        curvature += curvature.mean() * ridge
        fitted = best_kernel(
            canvas, curvature, pull, kernel, toll=regularisation.toll * error, relief=_RELIEF
        )
        if 0 < done < rounds - 1:
            fitted = (kernel + _OVERSHOOT * (fitted - kernel)).clip(0)
        kernel = cleaned(fitted, _FAINTEST, _SMALLEST)
    return kernel


def _with_usual_contrast(picture: Reals, reach: int) -> Reals:
    corner = picture[:-reach, :-reach]
    steps = np.hypot(picture[reach:, :-reach] - corner, picture[:-reach, reach:] - corner)
    # A few marks on an even ground are too rare for the quantile.
    contrast = max(np.quantile(steps[::2, ::2], 0.98), 0.15 * steps.max(), 1e-6)
    return np.asarray(picture * np.float32(_CONTRAST / contrast))


def sketch_of(
    grid: Grid, passed: Reals, matched: Waves, price: float, *, is_on_paper: bool = False
) -> Waves:
    """From the kernel's power, and the picture's waves times its conjugate.

    On paper, each pixel of ink has a price too.
    """
    rough = roughness(grid.down, grid.across)
    stiffness = rough + np.float32(_PAPER * is_on_paper)
    coupling = _FIRST_COUPLING * price
    sketch: Waves = matched * (1 / (passed + coupling * rough))
    while coupling < _LAST_COUPLING:
        scene = grid.back(sketch)
        plane_kernels().strong_slopes(scene, price / coupling, wanted := np.empty_like(scene))
        if is_on_paper:
            wanted += _PAPER * scene * (scene < -((price / coupling) ** 0.5))
        sketch = grid.forward(wanted)
        sketch *= coupling
        sketch += matched
        sketch *= 1 / (passed + coupling * stiffness)
        coupling *= _COUPLING_STEP
    return sketch


def _by_strongest_edges(canvas: Canvas, sketch: Waves, kernel: Kernel) -> tuple[Reals, Waves]:
    """Without the faint edges, among which are the ghosts of a trail that is not yet known."""
    slopes = canvas.slopes(sketch)
    inside = tuple(
        slice(side // 4, length - side // 4 - 1)
        for side, length in zip(kernel.shape, canvas.seen.shape, strict=True)
    )
    strength = np.zeros(canvas.grid.shape, np.float32)
    strength[inside] = squared(slopes)[inside]
    slopes *= strength > np.quantile(strength[::2, ::2], 1 - _STRONGEST)
    curvature = power_in(canvas.grid.forward(slopes)).sum(axis=0)
    return curvature, canvas.grid.forward(gradient_transposed(slopes)).conj() * canvas.waves

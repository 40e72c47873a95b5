"""The two linear filters: Wiener's, and the capped inverse filter of Hite's report (1991)."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from acutance.measure._internal import Reals
from acutance.psf._internal import Grid, Kernel, Waves, roughness, transfer
from acutance.restore._settings import Settings

_STRIP = 32  # rows at a time, which stay in the cache


def wiener(grid: Grid, balance: float) -> Waves:
    """`conj(P) / (abs(P)**2 + noise power / signal power)`."""
    result = grid.transfer.conj()
    for top in range(0, len(grid.down), _STRIP):
        response = result[top : top + _STRIP]
        power = roughness(grid.down[top : top + _STRIP], grid.across)
        power *= balance
        power += response.real**2
        power += response.imag**2
        response *= 1 / power
    return result


class Capped(NamedTuple):
    """`1 / (P (1 - S) + gamma S)`, no larger than `cap`; S rises from 0 to 1 about `cutoff`."""

    cutoff: float
    width: float
    gamma: float
    cap: float

    def response(self, passed: Waves, frequency: Reals) -> Waves:
        share = special.expit((frequency - self.cutoff) / self.width).astype(np.float32)
        inverse = passed * (1 - share) + np.float32(self.gamma) * share
        size = np.maximum(abs(inverse), np.float32(1e-20))
        response: Waves = inverse.conj() * (np.minimum(1 / size, np.float32(self.cap)) / size)
        response[frequency == 0] = 1
        return response


def capped_for(settings: Settings, kernel: Kernel, balance: float) -> Capped:
    """Those settings that are not given are chosen for the least error on a typical scene.

    A given cutoff brings the report's width with it.
    """
    given = {name: getattr(settings, name) for name in Capped._fields}
    if settings.cutoff is not None and settings.width is None:
        given["width"] = (0.5 - settings.cutoff) / 4
    free = [name for name, value in given.items() if value is None]
    if not free:
        return Capped(**given)
    # Densest at the low frequencies, where the scene is and a large kernel's zeros are.
    steps = np.linspace(-1, 1, 64)
    down = steps * abs(steps) / 2
    across = down[32:]
    passed, frequency = transfer(kernel, down, across), np.hypot(down[:, None], across)
    area = np.outer(abs(steps), steps[32:])
    scene = area / roughness(down, across)

    def chosen(logs: Reals) -> Capped:
        found = Capped(**given | dict(zip(free, map(float, np.exp(logs)), strict=True)))
        return Capped(*(float(f"{each:.3g}") for each in found))

    def error(logs: Reals) -> float:
        trial = Capped(**given | dict(zip(free, np.exp(logs), strict=True)))
        response = trial.response(passed, frequency)
        lost = np.vdot(scene, abs(1 - response * passed) ** 2)
        return float(lost + balance * np.vdot(area, abs(response) ** 2))

    lowest = Capped(0.01, 0.004, 0.1, 1)._asdict()
    highest = Capped(0.499, 0.125, 100, 100)._asdict()
    bounds = np.log([(lowest[name], highest[name]) for name in free])
    starts = (
        np.log([Capped(cutoff, cutoff / sharpness, gamma, cap)._asdict()[name] for name in free])
        for cutoff in (0.04, 0.08, 0.14, 0.22, 0.33, 0.45)
        for sharpness, gamma in ((5, 1), (12, 8))
        for cap in (2, 5, 15)
    )
    start = min(starts, key=error).clip(*bounds.T)
    options = {"maxfev": 200, "xatol": 0.02, "fatol": np.inf}
    best = optimize.minimize(error, start, method="Nelder-Mead", bounds=bounds, options=options).x
    return chosen(best)._replace(**{name: v for name, v in given.items() if v is not None})

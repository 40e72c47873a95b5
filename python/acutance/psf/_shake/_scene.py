"""The sharp scene's spectrum, as smooth gains by frequency and by direction.

Fitted anew for each kernel, it takes up whatever is round and smooth, and the streaks of straight
edges. So a kernel gets no credit for those, and is not bent to imitate them.
"""

import numpy as np

from acutance.measure._internal import Reals
from acutance.psf._grid import roughness

_KNOTS = 11  # two thirds of an octave apart
_SECTORS = 24
_FINE = 16  # entries of a table from one knot or sector to the next
_STIFFNESS, _FLATNESS, _ROUNDNESS = 100, 1, 30
_LARGEST_STEP = 3


def _shares(places: Reals, count: int, *, wraps: bool) -> Reals:
    apart = abs(places[:, None] - np.arange(count))
    return np.asarray((1 - (np.minimum(apart, count - apart) if wraps else apart)).clip(0))


_BY_FREQUENCY = _shares(np.arange((_KNOTS - 1) * _FINE + 1) / _FINE, _KNOTS, wraps=False)
_BY_DIRECTION = _shares(np.arange(_SECTORS * _FINE) / _FINE, _SECTORS, wraps=True)
# The fit is to cells of half a knot by one sector.
_RINGS = _BY_FREQUENCY[:: _FINE // 2]
_CELLS = np.hstack([_RINGS.repeat(_SECTORS, axis=0), np.tile(np.eye(_SECTORS), (len(_RINGS), 1))])
_SLOPES, _BENDS = (np.diff(np.eye(_KNOTS), order, axis=0) for order in (1, 2))
_PRIOR = np.diag(np.r_[np.full(_KNOTS, 1e-3), np.full(_SECTORS, _ROUNDNESS)])
_PRIOR[:_KNOTS, :_KNOTS] += _STIFFNESS * _BENDS.T @ _BENDS + _FLATNESS * _SLOPES.T @ _SLOPES


class SceneSpectrum:
    """The power of its gradient. Every array has a value for each bin."""

    def __init__(self, down: Reals, across: Reals, level: float) -> None:
        """It starts flat, at `level`."""
        knots = (np.log2(roughness(down, across) + 1e-9) - 3) * 0.75 + _KNOTS - 1
        sectors = np.arctan2(down[:, None], across, dtype=np.float32) / np.pi * _SECTORS
        self._ring = np.rint(knots.clip(0, _KNOTS - 1) * _FINE).astype(np.intp)
        self._direction = np.rint(sectors * _FINE).astype(np.intp) % len(_BY_DIRECTION)
        self._sampled = np.s_[:: 1 + (knots.size > 20_000), :: 1 + (knots.size > 100_000)]
        ring, sector = np.rint(2 * self._ring / _FINE), np.rint(sectors) % _SECTORS
        self._cells = (ring * _SECTORS + sector)[self._sampled].astype(np.intp).ravel()
        self._level, self._terms = level, np.zeros(_KNOTS + _SECTORS)
        self.power: Reals = np.full(knots.shape, level, np.float32)

    def fit(self, seen: Reals, passed: Reals, rest: Reals | float) -> None:
        """One step of Fisher's scoring, toward `seen = passed * self.power + rest`."""
        sampled = self._sampled
        signal = passed[sampled] * self.power[sampled]
        total = signal + np.broadcast_to(rest, seen.shape)[sampled].astype(np.float32)
        share, excess = signal / total, seen[sampled] / total - 1
        weight, pull = (
            np.bincount(self._cells, (share * each).ravel(), len(_CELLS))
            for each in (share, excess)
        )
        wanted = np.log1p((pull / (weight + 1e-9)).clip(-0.98, 50))
        weighted = _CELLS.T * weight
        step = np.linalg.solve(weighted @ _CELLS + _PRIOR, weighted @ wanted - _PRIOR @ self._terms)
        self._terms += step.clip(-_LARGEST_STEP, _LARGEST_STEP)
        by_frequency = self._level * np.exp(_BY_FREQUENCY @ self._terms[:_KNOTS], dtype=np.float32)
        by_direction = np.exp(_BY_DIRECTION @ self._terms[_KNOTS:], dtype=np.float32)
        self.power = by_frequency.take(self._ring) * by_direction.take(self._direction)

"""Says what restoring with a kernel would gain, with no original to compare with.

It is a small network on the figures of `_features.py`, which `tools/fit_judge.py` fits.
"""

import json
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from scipy import special

from acutance.measure._internal import Reals
from acutance.psf._kernel import Kernel
from acutance.psf._shake._features import Comparison
from acutance.psf._shake._pyramid import Pyramid

MOST_UNUSUAL = 3.0  # deviations, beyond which a feature changes nothing more


class Score(NamedTuple):
    gain: float  # in dB, though large ones count less
    chance: float  # that the gain is clear
    finality: float  # the chance that no search would find a much better kernel
    kernel: Kernel


class Judge:
    def __init__(self, pyramid: Pyramid, streak: Kernel | None = None) -> None:
        self._comparison = Comparison(pyramid, streak)

    def score(self, kernel: Kernel) -> Score:
        gain, *logits = outputs_for(self._comparison.features(kernel), *_layers())
        chance, finality = special.expit(logits).tolist()
        return Score(float(gain), chance, finality, kernel)


@cache
def _layers() -> list[Reals]:
    stored = json.loads(files(__package__).joinpath("judge.json").read_text("utf-8"))
    return [np.array(stored[name]) for name in ("scaling", "hidden", "last")]


def outputs_for(features: Reals, scaling: Reals, hidden: Reals, last: Reals) -> Reals:
    """`scaling` has the means and the deviations. A layer's last row is its biases."""
    inputs = ((features - scaling[0]) / scaling[1]).clip(-MOST_UNUSUAL, MOST_UNUSUAL)
    return np.asarray(np.tanh(inputs @ hidden[:-1] + hidden[-1]) @ last[:-1] + last[-1])

"""Draws crops of the examples, with what the analysis says of the camera around each."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from training.analysis import Analysis, corners_of
from training.camera import Floats, Random
from training.examples import CELLS, SIDE, WORDS_TO_A_CODE, Examples
from training.patches import CELL

BATCH = 16

_CROP = 56  # of the originals
MARGIN = 5
_UNSEEN_ERROR = 2  # in codes squared: with it, a clean picture does not outweigh the rest


class Batch(NamedTuple):
    shots: Tensor  # with a margin
    originals: Tensor
    context: Tensor
    plainness: Tensor  # as the analysis reads it
    unseen_errors: Tensor


def shifted(shots: Tensor, down: int, right: int, margin: int = MARGIN) -> Tensor:
    """Without so much of their margin."""
    height, width = (side - 2 * margin for side in shots.shape[-2:])
    return shots[..., margin + down :, margin + right :][..., :height, :width]


class Batches:
    @torch.no_grad()
    def __init__(self, examples: Examples, analysis: Analysis, random: Random) -> None:
        self._examples, self._analysis = examples, analysis
        places = 1 + np.indices((CELLS - 1, CELLS - 1)).reshape(2, -1).T
        contexts = []
        for measurements in np.array_split(examples.measurements, 1 + len(examples.shots) // 100):
            features = analysis.cell_features(torch.from_numpy(measurements.astype(np.float32)))
            corners = corners_of(np.tile(places, (len(features), 1)), random)
            contexts.append(
                analysis.context_at(corners, features.repeat_interleave(len(places), 0))
            )
        self._contexts = torch.unflatten(torch.cat(contexts), 0, (-1, CELLS - 1, CELLS - 1))
        noise = examples.truths[:, 1]
        is_faint = (examples.plain > 0) & (noise > 0)
        self._unseen = np.where(is_faint, (8 * noise**2).clip(0.05, _UNSEEN_ERROR), _UNSEEN_ERROR)

    @torch.no_grad()
    def draw(self, random: Random) -> Batch:
        chosen = random.integers(len(self._contexts), size=BATCH)
        corners = random.integers(1, CELLS, (BATCH, 2))
        scale = self._examples.originals.shape[1] // SIDE
        offsets = random.integers(-CELL // 3, CELL // 3, (BATCH, 2))
        places = CELL * corners + offsets - _CROP // scale // 2
        down, across = random.choice([-1, 1], 2)

        def crops(pictures: Floats, starts: Floats, side: int) -> Tensor:
            pairs = zip(chosen, starts, strict=True)
            words = np.array([pictures[i, y : y + side, x : x + side] for i, (y, x) in pairs])
            codes = words[:, None, ::down, ::across].astype(np.float32) / WORDS_TO_A_CODE
            return torch.from_numpy(codes)

        context = self._contexts[chosen, corners[:, 0] - 1, corners[:, 1] - 1]
        noise_removed = torch.from_numpy(self._examples.noise_removed[chosen])[:, None]
        return Batch(
            crops(self._examples.shots, places - MARGIN, _CROP // scale + 2 * MARGIN),
            crops(self._examples.originals, scale * places, _CROP),
            torch.cat([context, noise_removed], dim=1),
            self._analysis.plainness(context)[:, None, None, None],
            torch.from_numpy(self._unseen[chosen]),
        )

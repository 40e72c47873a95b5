"""The network that reads the camera off the patches. As cpp/kernels/auto/analysis.h."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.camera import Floats, Random
from training.examples import BAND_GAINS, CELLS, Examples
from training.patches import MEASUREMENTS

FEATURES = 32  # that a patch gives, and that cells pool
EMBEDDING = 40
CONTEXT = 2 * FEATURES + EMBEDDING
FIGURES = 4  # see Examples.truths

_CORNERS_TRIED = 4
_LEAST_FEATURE = 0.01
_LEVEL_FLOOR = 0.15  # codes: levels are fitted as the logarithm of their sum with it


class Corners(NamedTuple):
    """Each is one corner of an example's cells, with every cell's weight in the areas around it."""

    near: Tensor
    wide: Tensor


def corners_of(places: Floats, random: Random) -> Corners:
    def cells_within(radii: Floats) -> Tensor:
        rows, columns = (abs(np.arange(CELLS) + 0.5 - places[..., None]) < radii).swapaxes(0, 1)
        inside = (rows[:, :, None] & columns[:, None]).astype(np.float32)[..., None]
        return torch.from_numpy(inside / inside.sum(axis=(1, 2), keepdims=True))

    # A small frame has fewer cells, and so has a corner at a frame's border.
    wide = random.choice([1, 2, 3, CELLS], size=(len(places), 1, 1), p=[0.06, 0.14, 0.3, 0.5])
    return Corners(cells_within(np.ones(1)), cells_within(wide))


class Analysis(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.patch = nn.Linear(MEASUREMENTS, 48)
        self.features = nn.Linear(48, FEATURES)
        self.place = nn.Linear(2 * FEATURES, 80)
        self.embedding = nn.Linear(80, EMBEDDING)
        # Then the logarithm of each one's uncertainty, and the log odds that the picture is plain.
        self.figures = nn.Linear(EMBEDDING, 2 * FIGURES + 1)
        self.auxiliary = nn.Linear(
            EMBEDDING, 2 * (BAND_GAINS + 2)
        )  # to make the features tell more

    def cell_features(self, measurements: Tensor) -> Tensor:
        """The mean over each cell's patches."""
        features: Tensor = self.features(self.patch(measurements).relu()).relu().mean(dim=-2)
        return features

    def forward(self, near: Tensor, wide: Tensor) -> Tensor:
        """The context at a corner of cells, from the mean features of the 2x2 and 6x6 around it."""
        pooled = ((torch.cat([near, wide], dim=-1) + _LEAST_FEATURE).log2() + 2) / 2
        return torch.cat([pooled, self.embedding(self.place(pooled).relu()).relu()], dim=-1)

    def context_at(self, corners: Corners, features: Tensor) -> Tensor:
        context: Tensor = self(*(_mean(features, each) for each in (corners.near, corners.wide)))
        return context

    def plainness(self, context: Tensor) -> Tensor:
        return torch.sigmoid(self.figures(context[..., -EMBEDDING:])[..., -1])

    def loss(self, examples: Examples, indices: Floats, random: Random) -> Tensor:
        """At a few corners of each example."""

        def chosen(values: Floats) -> Tensor:
            return repeated(torch.from_numpy(values[indices]).float())

        def repeated(values: Tensor) -> Tensor:
            return values.repeat_interleave(_CORNERS_TRIED, 0)

        corners = corners_of(random.integers(1, CELLS, (_CORNERS_TRIED * len(indices), 2)), random)
        measurements = torch.from_numpy(examples.measurements[indices]).float()
        truths, light = chosen(examples.truths), repeated(measurements[..., :1].mean(dim=-2))
        context = self.context_at(corners, repeated(self.cell_features(measurements)))
        embedding = context[:, -EMBEDDING:]
        *figures, plain = self.figures(embedding).split(FIGURES, dim=1)
        levels = (truths[:, 1:] + _LEVEL_FLOOR).log2() / 2
        near_error = (
            _mean(chosen(examples.cell_errors)[..., None], corners.near) + 0.05
        ).log2() / 4
        auxiliary = torch.cat(
            [chosen(examples.band_gains), near_error, _mean(light, corners.near)], 1
        )
        return (
            2 * _laplace_loss(torch.cat([truths[:, :1], levels], dim=1), *figures)
            + _laplace_loss(auxiliary, *self.auxiliary(embedding).chunk(2, dim=1))
            + 0.5 * functional.binary_cross_entropy_with_logits(plain[:, 0], chosen(examples.plain))
        )


def _mean(by_cell: Tensor, weights: Tensor) -> Tensor:
    return (by_cell * weights).sum(dim=(1, 2))


def _laplace_loss(truths: Tensor, guesses: Tensor, log_scales: Tensor) -> Tensor:
    """The negative log likelihood."""
    log_scales = log_scales.clamp(-4, 2)
    return ((guesses - truths).abs() * torch.exp2(-log_scales) + 0.69 * log_scales).mean()

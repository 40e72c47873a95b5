"""The network that reads a camera's traits off the patches. As cpp/kernels/auto/survey.h."""

import torch
from torch import Tensor, nn

from training.batches import Views
from training.examples import REMEDIES
from training.patches import FEATURES

EVIDENCE = 32  # figures that a patch gives, and that cells pool
TRAITS = 40
FIGURES = 3  # see Examples.truths
LEAST_EVIDENCE = 0.01
NOISE_FLOOR = 0.3  # codes: levels are fitted as the logarithm of their sum with it


class Survey(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.patch = nn.Sequential(
            nn.Linear(FEATURES, 48), nn.ReLU(), nn.Linear(48, EVIDENCE), nn.ReLU()
        )
        self.traits = nn.Sequential(
            nn.Linear(2 * EVIDENCE, 80), nn.ReLU(), nn.Linear(80, TRAITS), nn.ReLU()
        )
        # Then the logarithm of each one's doubt, and the log odds that the picture is plain.
        self.figures = nn.Linear(TRAITS, 2 * FIGURES + 1)
        self.remedies = nn.Linear(TRAITS, 2 * REMEDIES)  # only to make the traits tell more

    def evidence(self, features: Tensor) -> Tensor:
        """For each cell: the mean over its patches."""
        evidence: Tensor = self.patch(features).mean(dim=-2)
        return evidence

    def forward(self, near: Tensor, wide: Tensor) -> Tensor:
        """The traits at a corner of cells, from the mean evidence of the 2x2 and 6x6 around it."""
        pooled = torch.cat([near, wide], dim=-1) + LEAST_EVIDENCE
        traits: Tensor = self.traits((_logarithm(pooled) + 2) / 2)
        return traits

    def traits_of(self, views: Views) -> Tensor:
        evidence = self.evidence(views.features)
        traits: Tensor = self(
            *((evidence * each).sum(dim=(1, 2)) for each in (views.near, views.wide))
        )
        return traits

    def loss(self, traits: Tensor, views: Views) -> Tensor:
        *figures, plain = self.figures(traits).split(FIGURES, dim=1)
        levels = _logarithm(views.truths[:, 1:] + NOISE_FLOOR) / 2
        loss = _surprise(torch.cat([views.truths[:, :1], levels], dim=1), *figures)
        loss = loss + _surprise(views.remedies, *self.remedies(traits).chunk(2, dim=1))
        return loss + 0.5 * nn.functional.binary_cross_entropy_with_logits(plain[:, 0], views.plain)


def _surprise(truths: Tensor, guesses: Tensor, doubts: Tensor) -> Tensor:
    """The log likelihood of a Laplace distribution, negated."""
    doubts = doubts.clamp(-4, 2)
    return ((guesses - truths).abs() * torch.exp2(-doubts) + 0.69 * doubts).mean()


def _logarithm(values: Tensor) -> Tensor:
    """As `patches.logarithm`, with a gradient."""
    exponent = values.detach().log2().floor()
    return exponent + values * torch.exp2(-exponent) - 1

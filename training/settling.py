"""Fits how the tuning should shift where earlier frames have taken some of the noise away.

The survey reads the camera's own frame, and the networks get the average. With less noise in that,
they can undo more of the blur. The shift is added before the tuning is bounded, times the share of
the noise that is gone. So a still, and whatever moves, keep the tuning that they had.
"""

import numpy as np
import torch
from torch import nn

from training.batches import batch_of
from training.examples import Examples
from training.fitting import BATCH, Model, log_error
from training.network import SHAPES
from training.steepening import steepened
from training.survey import TRAITS

_RATE = 1e-2


class Settling(nn.Module):
    """From the traits to the shifts: for each effort's rounds, and for the steepening."""

    def __init__(self) -> None:
        super().__init__()
        self.rounds = nn.ModuleDict(
            {
                effort: nn.Linear(TRAITS, count * 3 * filters)
                for effort, (count, filters, _) in SHAPES.items()
            }
        )
        self.steepening = nn.Linear(TRAITS, len(SHAPES))
        for each in self.parameters():
            nn.init.zeros_(each)


def fit_settling(
    model: Model, steepening: nn.Linear, averaged: Examples, steps: int, seed: int
) -> Settling:
    model.requires_grad_(False)
    settling = Settling()
    optimiser = torch.optim.AdamW(settling.parameters(), weight_decay=0.05)
    for step in range(steps):
        optimiser.param_groups[0]["lr"] = _RATE * (1 - step / steps)
        batch = batch_of(averaged, BATCH, np.random.default_rng([seed, 3, step]))
        traits, settled = model.survey.traits_of(batch.views), batch.views.settled[:, None]
        gains = steepening(traits).detach() + settled * settling.steepening(traits)
        losses = []
        for (effort, network), gain in zip(model.networks.items(), gains.T, strict=True):
            shifts = (settled * settling.rounds[effort](traits)).chunk(len(network.rounds), dim=1)
            restored = network(batch.shots, traits, shifts)
            crisp = steepened(restored.detach(), gain, model.survey, traits)
            losses += [log_error(restored, batch), log_error(crisp, batch)]
        optimiser.zero_grad()
        torch.stack(losses).sum().backward()  # type: ignore[no-untyped-call]
        optimiser.step()
    return settling

"""Fits how much steepening brings each effort's result nearest to the original.

The networks stay as they are, so `crispness=0` loses nothing by it. As cpp/kernels/auto/steepen.h.
"""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from training.batches import batch_of
from training.examples import Examples
from training.fitting import BATCH, Model, log_error
from training.network import SHAPES
from training.survey import NOISE_FLOOR, Survey

_MOST_GAIN = 3
_RATE = 1e-2
_SHARE_OF_ROOM = 0.6


def steepened(x: Tensor, fitted: Tensor, survey: Survey, traits: Tensor) -> Tensor:
    """`fitted` is each picture's gain, before it is bounded."""
    gain = _MOST_GAIN * (0.5 + 0.5 * functional.softsign(fitted[:, None, None, None])) ** 3
    noise = torch.exp2(2 * survey.figures(traits)[:, 1].detach()) - NOISE_FLOOR
    dead_zone = (1 + 0.2 * noise)[:, None, None, None]
    near, far = _around(x, 1), _around(x, 2)
    d = x - (near.mean(dim=0) + far.mean(dim=0)) / 2
    darkest, lightest = near.amin(dim=0).minimum(x), near.amax(dim=0).maximum(x)
    wanted = gain * (d - d.clamp(-dead_zone, dead_zone))
    return x + wanted.clamp(_SHARE_OF_ROOM * (darkest - x), _SHARE_OF_ROOM * (lightest - x))


def fit_steepening(model: Model, examples: Examples, steps: int, seed: int) -> torch.nn.Linear:
    """From the traits to a gain for each effort, before it is bounded."""
    layer = torch.nn.Linear(model.survey.figures.in_features, len(SHAPES))
    torch.nn.init.zeros_(layer.weight)
    torch.nn.init.zeros_(layer.bias)
    optimiser = torch.optim.Adam(layer.parameters())
    for step in range(steps):
        optimiser.param_groups[0]["lr"] = _RATE * (1 - step / steps)
        batch = batch_of(examples, BATCH, np.random.default_rng([seed, 2, step]))
        with torch.no_grad():
            traits = model.survey.traits_of(batch.views)
            restored = [each(batch.shots, traits) for each in model.networks.values()]
        losses = [
            log_error(steepened(each, fitted, model.survey, traits), batch)
            for each, fitted in zip(restored, layer(traits).T, strict=True)
        ]
        optimiser.zero_grad()
        torch.stack(losses).sum().backward()  # type: ignore[no-untyped-call]
        optimiser.step()
    return layer


def _around(x: Tensor, distance: int) -> Tensor:
    """They wrap around, where the loss does not look."""
    return torch.stack([x.roll(way * distance, axis) for way in (-1, 1) for axis in (2, 3)])

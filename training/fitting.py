"""Fits the analysis to what is known of each camera, and then each network on top of it."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.analysis import Analysis
from training.batches import Batch, Batches
from training.camera import Random
from training.examples import Examples
from training.network import Network
from training.optimiser import Soap
from training.overshoot import clamped

_ANALYSIS_BATCH = 32
_EXCESS_WEIGHT = 0.02  # of what the clamp cuts off, which would otherwise have no gradient
_QUANTISED_FROM = 0.8  # of the steps
_STEPS_BETWEEN_CHECKPOINTS = 2000


def fit_analysis(examples: Examples, checkpoint: Path, steps: int, seed: int) -> Analysis:
    def loss_at(_: int, random: Random) -> Tensor:
        chosen = random.integers(len(examples.shots), size=_ANALYSIS_BATCH)
        return analysis.loss(examples, chosen, random)

    torch.manual_seed(seed)
    analysis = Analysis()
    _descend(analysis, loss_at, checkpoint, steps, seed, rate=3e-3, decay=1e-2)
    return analysis.requires_grad_(False)


def fit_network(
    name: str, batches: Batches, checkpoint: Path, steps: int, seed: int, *, compiled: bool
) -> Network:
    def batch_loss(batch: Batch) -> Tensor:
        restored = network(batch.shots, batch.context)
        before = (network.unrestored(batch.shots) - batch.originals) ** 2
        return (_loss if network.scale == 1 else _doubling_loss)(restored, before, batch)

    def loss_at(step: int, random: Random) -> Tensor:
        if step > _QUANTISED_FROM * steps:
            network.quantise()
        return loss_of(batches.draw(random))

    torch.manual_seed(seed)
    network = Network(name)
    loss_of = torch.compile(batch_loss) if compiled else batch_loss
    _descend(network, loss_at, checkpoint, steps, seed, rate=3e-3, decay=2e-3)
    return network.requires_grad_(False)


def _loss(restored: Tensor, before: Tensor, batch: Batch) -> Tensor:
    shown = clamped(restored, batch)
    after = (shown - batch.originals) ** 2 + _EXCESS_WEIGHT * (restored - shown) ** 2
    return (_decibels(after, batch, 0.5) - _decibels(before, batch, 0.5)).mean()


def _doubling_loss(restored: Tensor, before: Tensor, batch: Batch) -> Tensor:
    """Busy crops count for more, since edges are what shows at twice the size.

    An error also does where it is a halo. This network must not lean on the clamp, whose limits
    have the small picture's steps.
    """
    low, high = (sign * functional.max_pool2d(sign * batch.originals, 5, 1, 2) for sign in (-1, 1))
    after = (restored - batch.originals) ** 2 + 0.4 * (restored - restored.clamp(low, high)) ** 2
    weights = (before.mean((1, 2, 3)) + batch.unseen_errors) ** 0.3
    changes = _decibels(after, batch, 0.2) - _decibels(before, batch, 0.2)
    return (weights * changes).sum() / weights.sum()


def _decibels(squares: Tensor, batch: Batch, by_tiles: float) -> Tensor:
    """For each crop, so that mild and heavy faults count alike.

    A share of it is the mean over small tiles. Without that, noise in flat areas would hardly count
    beside the errors in textures, though eyes see it most.
    """
    tiles = functional.avg_pool2d(squares[:, :, 4:-4, 4:-4], 12).flatten(1)
    whole = (tiles.mean(1) + batch.unseen_errors).log10()
    return 10 * whole.lerp((tiles + batch.unseen_errors[:, None] / 2).log10().mean(1), by_tiles)


def _descend(
    model: nn.Module,
    loss_at: Callable[[int, Random], Tensor],
    checkpoint: Path,
    steps: int,
    seed: int,
    *,
    rate: float,
    decay: float,
) -> None:
    """Goes on from the checkpoint, if there is one."""
    torch.set_num_threads(1)  # more gain little on so small a network, and change the sums' order
    torch.set_flush_denormal(True)
    optimiser = Soap(model.parameters(), decay)
    both, done = nn.ModuleDict({"model": model, "optimiser": optimiser}), 0
    if checkpoint.exists():
        state, done = torch.load(checkpoint)
        both.load_state_dict(state)

    recent, started = [], time.monotonic()
    for step in range(done + 1, steps + 1):
        loss = loss_at(step, np.random.default_rng([seed, 1, step]))
        optimiser.step(loss, step, rate * min(step / 300, 1 - (step - 1) / steps))
        recent.append(loss.item())
        if step % _STEPS_BETWEEN_CHECKPOINTS == 0 or step == steps:
            torch.save((both.state_dict(), step), draft := checkpoint.with_suffix(".part"))
            draft.replace(checkpoint)
            spent = time.monotonic() - started
            print(
                f"{checkpoint.stem}: {step} steps, loss {np.mean(recent):.3f}, {spent:.0f} s",
                flush=True,
            )
            recent.clear()

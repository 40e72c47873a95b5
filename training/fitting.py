"""Fits the survey to what is known of each camera, and then both networks with it."""

import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from training.batches import Batch, batch_of, views_of
from training.examples import Examples
from training.network import SHAPES, Network
from training.survey import Survey

BATCH = 16

_SURVEY_BATCH = 32
_RATE = 6e-3
_SURVEY_RATE = 4e-4  # once it is fitted
_SURVEY_WEIGHT = 0.04
_UNSEEN_ERROR = 2  # in codes squared: with it, a clean picture does not outweigh the rest
_EXCESS_WEIGHT = 0.02  # of what the core cuts off, which would otherwise have no gradient
_STEPS_BETWEEN_CHECKPOINTS = 2000


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.survey = Survey()
        self.networks = {effort: Network(effort) for effort in SHAPES}
        self.all_networks = nn.ModuleDict(self.networks)

    def forward(self, batch: Batch) -> Tensor:
        """The losses: each network's as the logarithm of a ratio, and then the survey's."""
        traits, before = self.survey.traits_of(batch.views), log_error(batch.shots, batch)
        results = (each(batch.shots, traits) for each in self.networks.values())
        losses = [log_error(each, batch) - before for each in results]
        return torch.stack([*losses, self.survey.loss(traits, batch.views)])


def log_error(pictures: Tensor, batch: Batch) -> Tensor:
    """As a logarithm for each picture, so that mild and heavy faults count alike."""
    shown = pictures.clamp(batch.darkest, batch.lightest)
    errors = (shown - batch.originals) ** 2 + _EXCESS_WEIGHT * (pictures - shown) ** 2
    return (errors[..., 2:-2, 2:-2].mean(dim=(1, 2, 3)) + _UNSEEN_ERROR).log().mean()


def fit(examples: Examples, checkpoint: Path, steps: int, seed: int, *, compiled: bool) -> Model:
    """Goes on from the checkpoint, if there is one."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # more gain little on so small a network, and change the sums' order
    torch.set_flush_denormal(True)
    model = Model()
    groups = [{"params": part.parameters()} for part in (model.all_networks, model.survey)]
    optimiser = torch.optim.AdamW(groups, weight_decay=2e-3, fused=True)
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        model.load_state_dict(saved["model"])
        optimiser.load_state_dict(saved["optimiser"])
        done = saved["steps"]
    else:
        _fit_survey(model.survey, examples, steps // 3, seed)
        done = 0

    losses_of = torch.compile(model) if compiled else model
    weights = torch.tensor([1.0] * len(SHAPES) + [_SURVEY_WEIGHT])
    recent, started = [], time.monotonic()
    for step in range(done + 1, steps + 1):
        for group, rate in zip(optimiser.param_groups, (_RATE, _SURVEY_RATE), strict=True):
            group["lr"] = rate * _pace(step, steps)
        losses = losses_of(batch_of(examples, BATCH, np.random.default_rng([seed, 1, step])))
        optimiser.zero_grad()
        (losses @ weights).backward()
        for group in optimiser.param_groups:
            nn.utils.clip_grad_norm_(group["params"], 0.7, foreach=True)
        optimiser.step()
        recent.append(losses.detach().numpy())

        if step % _STEPS_BETWEEN_CHECKPOINTS == 0 or step == steps:
            state = {"model": model.state_dict(), "optimiser": optimiser.state_dict()}
            torch.save(state | {"steps": step}, draft := checkpoint.with_suffix(".part"))
            draft.replace(checkpoint)
            *ratios, survey = np.mean(recent, axis=0)
            gains = ", ".join(f"{-10 * each / np.log(10):.3f}" for each in ratios)
            spent = time.monotonic() - started
            print(f"{step}: gains {gains} dB; survey {survey:.3f}; {spent:.0f} s", flush=True)
            recent.clear()
    return model


def _fit_survey(survey: Survey, examples: Examples, steps: int, seed: int) -> None:
    """By itself it learns far faster than through the networks."""
    optimiser = torch.optim.AdamW(survey.parameters(), weight_decay=2e-2, fused=True)
    random, recent = np.random.default_rng([seed, 0]), []
    for step in range(1, steps + 1):
        optimiser.param_groups[0]["lr"] = _RATE * _pace(step, steps)
        views = views_of(examples, _SURVEY_BATCH, random)
        loss = survey.loss(survey.traits_of(views), views)
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(survey.parameters(), 2, foreach=True)
        optimiser.step()
        recent.append(loss.item())
        if step % _STEPS_BETWEEN_CHECKPOINTS == 0:
            print(f"{step}: survey alone {np.mean(recent):.3f}", flush=True)
            recent.clear()


def _pace(step: int, steps: int) -> float:
    return float(min(step / 300, (1 - (step - 1) / steps) ** 1.3))

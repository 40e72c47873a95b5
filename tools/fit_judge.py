"""Fits restoration's judge: python -m tools.fit_judge PHOTO...

The one in the project was fitted on `training` of the sample folder, in about half an hour.
Each case is restored with the kernels that the search proposes, with the true one, and with some
that are nearly right or wrong. The judge learns what each of them gained.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import torch
from bench._shaking import aligned_psnr, hand_path
from scipy import ndimage
from training.camera import Random

from acutance._pixels import Pixels
from acutance.measure._internal import Luma
from acutance.psf._internal import model_in, model_of, trimmed
from acutance.psf._shake import _judge
from acutance.psf._shake._features import Comparison
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._search import Search
from acutance.psf._shake._streaks import streak_of_lights
from acutance.psf._shake._trail import centred, scaled
from acutance.restore import deblur
from tools._blurred_photos import case_of

WEIGHTS = Path(_judge.__file__).with_name("judge.json")
CASES, HARSH_FROM = 726, 462
CLEAR, NEARLY_BEST = 0.5, 1.0  # dB
NETWORKS, UNITS, STEPS = 4, 12, 1200  # whose mean is the judge


class Trial(NamedTuple):
    picture: Pixels
    kernels: dict[str, Pixels]
    gains: dict[str, float]  # in dB


def spoilt(kernel: Pixels, random: Random) -> Pixels:
    match random.integers(4):
        case 0:
            return scaled(kernel, float(np.exp(random.normal(0, 0.15))))
        case 1:
            turned = ndimage.rotate(np.pad(kernel, 4), random.normal(0, 12), reshape=False, order=1)
            return trimmed(turned)
        case 2:
            return kernel[::-1, ::-1]
        case _:
            return trimmed(hand_path(int(random.integers(10_000, 1 << 30)), random.uniform(6, 30)))


def trial_of(photos: list[Path], number: int) -> Trial:
    cv2.setNumThreads(1)
    random = np.random.default_rng(number)
    case = case_of(photos[number % len(photos)], random, is_harsh=number >= HARSH_FROM)
    search = Search(pyramid := Pyramid.of(Luma(case.picture)))
    kernels = {"true": centred(case.kernel), "spoilt": spoilt(centred(case.kernel), random)}
    kernels |= {f"search {n}": each for n, each in enumerate(search.afresh())}
    if model := model_of(model_in(case.picture, None, None, None)):
        kernels |= {"model": model.kernel(), "from the model": search.started_from(model.kernel())}
    if (streak := streak_of_lights(pyramid)) is not None:
        kernels |= {"streak": streak, "from the streak": search.started_from(streak)}
    before = aligned_psnr(case.picture, case.sharp)
    gains = {
        name: aligned_psnr(deblur(case.picture, each, iterations=10, threads=1), case.sharp)
        - before
        for name, each in kernels.items()
    }
    return Trial(case.picture, kernels, gains)


def rows_of(trial: Trial) -> Pixels:
    """For each kernel: its gain, whether that is nearly the best one found, and its features."""
    pyramid = Pyramid.of(Luma(trial.picture))
    comparison = Comparison(pyramid, streak_of_lights(pyramid))
    best = max(gain for name, gain in trial.gains.items() if name not in ("true", "spoilt"))
    return np.array(
        [
            [gain, gain > best - NEARLY_BEST, *comparison.features(trial.kernels[name])]
            for name, gain in trial.gains.items()
        ]
    )


def fitted(cases: list[Pixels]) -> list[Pixels]:
    """Its gain must above all put the kernels of one picture in order."""
    rows = np.vstack(cases)
    scaling = np.array([rows[:, 2:].mean(axis=0), rows[:, 2:].std(axis=0)])
    scaled_rows = ((rows[:, 2:] - scaling[0]) / scaling[1]).clip(
        -_judge.MOST_UNUSUAL, _judge.MOST_UNUSUAL
    )
    inputs = torch.tensor(scaled_rows, dtype=torch.float32)
    gains = torch.tensor(5 * np.arcsinh(rows[:, 0].clip(-3, 12) / 5), dtype=torch.float32)
    labels = torch.tensor(np.column_stack([rows[:, 0] > CLEAR, rows[:, 1]]), dtype=torch.float32)
    sizes = torch.tensor([len(each) for each in cases])
    owners = torch.arange(len(cases)).repeat_interleave(sizes)
    hidden, last = [], []
    for seed in range(NETWORKS):
        torch.manual_seed(seed)
        first, second = torch.nn.Linear(inputs.shape[1], UNITS), torch.nn.Linear(UNITS, 3)
        optimiser = torch.optim.AdamW([*first.parameters(), *second.parameters()], weight_decay=0.1)
        for step in range(STEPS):
            optimiser.param_groups[0]["lr"] = 0.02 * (1 - step / STEPS)
            outputs = second(first(inputs + 0.2 * torch.randn_like(inputs)).tanh())
            errors = outputs[:, 0] - gains
            shared = (torch.zeros(len(cases)).index_add(0, owners, errors) / sizes)[owners]
            loss = torch.nn.functional.binary_cross_entropy_with_logits(outputs[:, 1:], labels)
            loss = loss + 0.1 * shared.abs().mean() + 0.5 * (errors - shared).abs().mean()
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            optimiser.step()
        hidden.append(torch.vstack([first.weight.T, first.bias]).detach().numpy())
        last.append(torch.vstack([second.weight.T, second.bias]).detach().numpy() / NETWORKS)
    biases = np.sum([each[-1] for each in last], axis=0)
    return [scaling, np.hstack(hidden), np.vstack([*(each[:-1] for each in last), biases])]


def write_judge(cases: list[Pixels], photos: int) -> None:
    held = [each for n, each in enumerate(cases) if n % photos % 4 == 0]
    layers = fitted([each for n, each in enumerate(cases) if n % photos % 4])
    rows = np.vstack(held)
    is_accepted = _judge.outputs_for(rows[:, 2:], *layers)[:, 1] > 0
    wrong = f"{np.mean(rows[is_accepted, 0] < -CLEAR):.1%} of the kernels that it accepts lose"
    print(f"On photos that it has not seen, {wrong} {CLEAR} dB")
    layers = [each.astype(float).round(3).tolist() for each in fitted(cases)]
    WEIGHTS.write_text(
        json.dumps(dict(zip(("scaling", "hidden", "last"), layers, strict=True))) + "\n"
    )


if __name__ == "__main__":
    paths = sorted(map(Path, sys.argv[1:]))
    with ProcessPoolExecutor() as pool:
        trials = pool.map(partial(trial_of, paths), range(CASES))
        write_judge(list(pool.map(rows_of, trials)), len(paths))

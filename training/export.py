"""Writes a model's weights as the C++ source whose shapes cpp/core/auto_weights.h gives."""

import textwrap

import numpy as np
import torch
from torch import Tensor, nn

from training import patches
from training.fitting import Model
from training.network import SHAPES, WEIGHT_BITS, Round, as_stored
from training.settling import Settling

_BIAS_BITS = 22
_CROSS = [1, 3, 4, 5, 7]  # of a 3x3
_HEAD = """\
// Written by `python -m training`: docs/training.md has the recipe, and credits the photos.
#include "core/auto_weights.h"

namespace acutance::weights {

// clang-format off
"""
_FOOT = """\
// clang-format on

}  // namespace acutance::weights
"""


def source_of(model: Model, steepening: nn.Linear, settling: Settling) -> str:
    survey = model.survey
    with torch.no_grad():
        layers = [*list(survey.patch)[::2], *list(survey.traits)[::2], survey.figures]
        waves = _listed("waves", [f"{each:.9g}F" for each in patches.waves().ravel()])
        names = "patch", "evidence", "place", "traits", "figures"
        dense = [_dense(n, *each.parameters()) for n, each in zip(names, layers, strict=True)]
        both = zip(steepening.parameters(), settling.steepening.parameters(), strict=True)
        dense.append(_dense("steepening", *map(torch.cat, both)))
        parts = [f"const Survey kSurvey = {_braced([waves, *dense])};\n"]
        for effort, (count, _, _) in SHAPES.items():
            shifts = (each.chunk(count) for each in settling.rounds[effort].parameters())
            own = zip(model.networks[effort].rounds, *shifts, strict=True)
            rounds = _braced([_round(*each) for each in own])
            parts.append(f"const {effort.title()}Round k{effort.title()}[{count}] = {rounds};\n")
    return _HEAD + "\n".join(parts) + _FOOT


def _round(round: Round, settling: Tensor, settling_bias: Tensor) -> str:
    def convolution(name: str, weights: Tensor) -> str:
        return _whole(name, as_stored(weights).permute(0, 2, 3, 1))

    own = as_stored(round.own).reshape(-1, 2, 1) * torch.eye(2)
    return _braced(
        [
            _whole("analysis", round.blind_analysis().permute(0, 2, 3, 1), largest=2**15),
            _whole("around", as_stored(round.around).flatten(2)[..., _CROSS].transpose(1, 2)),
            convolution("signs", round.signed),
            _whole("hidden_bias", round.hidden_bias + 2**-11, _BIAS_BITS, 2**28),
            convolution("gates", round.gates),
            _whole("own", own),
            _whole("gate_bias", round.gate_bias + 2**-16, _BIAS_BITS, 2**28),
            convolution("synthesis", round.kept_synthesis()),
            _dense("tuning", round.tuning.weight, round.tuning.bias),
            _dense("settling", settling, settling_bias),
        ]
    )


def _dense(name: str, weights: Tensor, bias: Tensor) -> str:
    missing = -len(bias) % 4  # the core works out four at a time
    weights = nn.functional.pad(weights, (0, 0, 0, missing))
    bias = nn.functional.pad(bias, (0, missing))
    return _braced([_whole(name, weights), _whole(f"{name}_bias", bias)])


def _whole(name: str, values: Tensor, bits: int = WEIGHT_BITS, largest: int = 2**24) -> str:
    whole = np.rint(values.detach().double().numpy().ravel() * 2**bits).astype(np.int64)
    if abs(whole).max() >= largest:
        raise ValueError(f"{name} has outgrown its type")
    return _listed(name, list(map(str, whole)))


def _listed(name: str, numbers: list[str]) -> str:
    lines = textwrap.wrap(", ".join(numbers), 116)
    return f"// {name}\n{{" + "\n".join(line.replace(" ", "") for line in lines) + "}"


def _braced(parts: list[str]) -> str:
    return "{\n" + ",\n".join(parts) + "}"

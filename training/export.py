"""Writes models as the files that the core is built with. docs/training.md gives their format."""

import textwrap

import numpy as np
import torch
from torch import Tensor, nn

from training import patches
from training.analysis import Analysis
from training.layers import CENTRE, STEPS, Convolution, Gate
from training.network import INPUT_SCALE, MOST_RING_GAIN, RESIDUAL_SCALE, RINGS, Network

_HEAD = (
    "# Written by `python -m training`: docs/training.md has the recipe, and credits the photos.\n"
)
_DIVISOR = 4096
# The core's word for a gain of 1: on a sum, on the input's ring, on any ring, and in a gate.
_SUM_UNIT, _INPUT_UNIT, _RING_UNIT, _GATE_UNIT = 2**17, 2**7, 2**12, 2**8
_RESIDUAL_STEPS = 16  # to a code


def analysis_text(analysis: Analysis) -> str:
    tensors = [_tensor("basis", torch.from_numpy(patches.basis()), 2**24)]
    for name in "patch", "features", "place", "embedding", "figures":
        tensors.append(_dense(name, *analysis.get_submodule(name).parameters()))
    return _HEAD + "".join(tensors)


@torch.no_grad()
def network_text(network: Network) -> str:
    # A gain is either its bound times a softsign, or with no bound a power of two. The powers take
    # in whatever turns the trainer's units into the core's.
    # Doubling's other inputs are twice as large in the trainer, beside the core's.
    inputs = [1] if network.scale == 1 else [1, 2, 2, 2]
    bounds = [MOST_RING_GAIN * _RING_UNIT - 1] * len(RINGS) + [0] * len(inputs)
    units = [1.0] * len(RINGS) + [each * _INPUT_UNIT * INPUT_SCALE * STEPS for each in inputs]
    layers = []
    for index, layer in enumerate(network.layers):
        if isinstance(layer, Gate):
            layers.append(_gate(f"layer{index}", layer))
            bounds += [_GATE_UNIT] * layer.gain_count
            units += [1.0] * layer.gain_count
        else:
            is_last = layer is network.layers[-1]
            text, scales = _convolution(f"layer{index}", layer, is_last)
            layers.append(text)
            bounds += [0] * layer.gain_count
            steps = RESIDUAL_SCALE * _RESIDUAL_STEPS if is_last else STEPS
            units += (_SUM_UNIT * steps / STEPS / scales).tolist()

    bias = network.gains.bias + torch.tensor(units).log2()
    gain_network = (
        _dense("hidden", network.hidden.weight, network.hidden.bias)
        + _dense("gains", network.gains.weight, bias)
        + _tensor("gains.bounds", torch.tensor(bounds), 1)
    )
    return _HEAD + gain_network + "".join(layers)


def _convolution(name: str, layer: Convolution, is_last: bool) -> tuple[str, Tensor]:
    whole, scales = layer.weights.quantise()
    zero_points = _tensor(f"{name}.zero_points", torch.full_like(scales, CENTRE), 1)
    return _bytes(f"{name}.weights", whole) + ("" if is_last else zero_points), scales


def _gate(name: str, gate: Gate) -> str:
    text = ""
    for part, weights, bias, steps in (
        ("squeeze", gate.squeeze, gate.squeeze_bias, STEPS),
        ("expand", gate.expand, gate.expand_bias, _GATE_UNIT),
    ):
        whole, scales = weights.quantise()
        text += _bytes(f"{name}.{part}.weights", whole)
        text += _tensor(f"{name}.{part}.bias", STEPS * scales * bias, 1)
        text += _words(f"{name}.{part}.scales", _SUM_UNIT * steps / STEPS / scales)
    return text + _words(f"{name}.own", 2**11 * gate.own)


def _words(name: str, values: Tensor) -> str:
    if values.abs().max() >= 2**15:
        raise ValueError(f"{name} has outgrown a word")
    return _tensor(name, values, 1)


def _bytes(name: str, weights: Tensor) -> str:
    by_plane = weights.reshape(len(weights) // 4, 4, -1, 4, weights.shape[-1])
    return _tensor(name, by_plane.permute(0, 2, 4, 1, 3), None)


def _dense(name: str, weights: Tensor, bias: Tensor) -> str:
    missing = -len(bias) % 4  # the core works out four at a time
    weights = nn.functional.pad(weights, (0, 0, 0, missing))
    bias = nn.functional.pad(bias, (0, missing))
    return _tensor(f"{name}.weights", weights, _DIVISOR) + _tensor(f"{name}.bias", bias, _DIVISOR)


def _tensor(name: str, values: Tensor, divisor: int | None) -> str:
    whole = np.rint(values.detach().numpy().ravel() * (divisor or 1)).astype(np.int64)
    lines = textwrap.fill(" ".join(map(str, whole)), 120, break_on_hyphens=False)
    kind = "bytes" if divisor is None else f"/{divisor}"
    return f"\n{name} {'x'.join(map(str, values.shape))} {kind}\n{lines}\n"

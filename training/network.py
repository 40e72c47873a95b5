"""The networks that restore luma, at its size or at twice that: a linear path, and layers.

As linear_path.h and doubling.h in cpp/kernels/auto.
"""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.analysis import CONTEXT
from training.batches import MARGIN, shifted
from training.layers import Convolution, Gate, Weights


class Shape(NamedTuple):
    scale: int
    hidden: int  # the units that make the gains
    # For each convolution but the last: its channels, and those within the gate that follows it.
    widths: list[tuple[int, int]]


SHAPES = {
    "normal": Shape(1, 48, [(8, 4)]),
    "high": Shape(1, 64, [(16, 8)] * 3),
    "normal_2x": Shape(2, 48, [(12, 4)]),
    "high_2x": Shape(2, 64, [(20, 8), (16, 8), (12, 4)]),
}

# Each is these neighbours, (down, right), and their three turns about the pixel.
RINGS = [(1, 2), (2, 1)], [(0, 1)], [(1, 1)], [(0, 2)]
MOST_RING_GAIN = 4
INPUT_SCALE = 0.1  # activation to a code, at a gain of 1
RESIDUAL_SCALE = 4  # and codes to an activation

_RING_RADIUS = 2
_ZERO = torch.zeros(())
_DISTANCES = np.arange(-2, 4) - 0.25
_LANCZOS = np.sinc(_DISTANCES) * np.sinc(_DISTANCES / 3)
_TAPS: list[float] = (_LANCZOS / _LANCZOS.sum()).tolist()


class Network(nn.Module):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.scale, hidden, widths = SHAPES[name]
        input_gains = 1 if self.scale == 1 else 4
        self.layers: list[Convolution | Gate] = []
        inputs, biases = 4, [torch.zeros(len(RINGS) + input_gains)]
        for channels, squeezed in widths:
            self.layers += Convolution(inputs, channels), Gate(channels, squeezed)
            # A gate starts by passing little, which the next convolution makes up for.
            biases.append(
                torch.tensor([0 if inputs == 4 else 2, 0.5, 0]).repeat_interleave(channels)
            )
            inputs = channels
        self.layers.append(Convolution(inputs, 4, size=0.3))
        self.registered = nn.ModuleList(self.layers)
        self.gain_counts = [len(RINGS), input_gains, *(each.gain_count for each in self.layers)]
        self.hidden = nn.Linear(CONTEXT + 1, hidden)
        self.gains = nn.Linear(hidden, sum(self.gain_counts))
        nn.init.zeros_(self.gains.weight)
        self.gains.bias.data = torch.cat([*biases, torch.zeros(4)])

    def quantise(self) -> None:
        for each in self.modules():
            if isinstance(each, Weights):
                each.quantise()

    def forward(self, shots: Tensor, context: Tensor) -> Tensor:
        """`shots` are Nx1xHxW in codes, with a margin that the result lacks."""
        fitted = self.gains(self.hidden(context).relu())[:, None, None]
        ring_gains, input_gain, *layer_gains = fitted.split(self.gain_counts, dim=-1)
        rings = [_ring(shots, each) for each in RINGS]
        skip = shifted(shots, 0, 0, _RING_RADIUS)
        for ring, gain in zip(rings, ring_gains.split(1, dim=-1), strict=True):
            skip = skip + MOST_RING_GAIN * functional.softsign(gain) * ring

        x = self._inputs(shots, rings).permute(0, 2, 3, 1).contiguous()
        x = INPUT_SCALE * input_gain.exp2() * x
        for layer, gains in zip(self.layers, layer_gains, strict=True):
            x = layer(x, gains)
        residual = functional.pixel_shuffle(x.permute(0, 3, 1, 2), 2)
        return self._resized(skip) + RESIDUAL_SCALE * residual

    def unrestored(self, shots: Tensor) -> Tensor:
        """At the result's size."""
        return self._resized(shifted(shots, 0, 0, _RING_RADIUS))

    def _inputs(self, shots: Tensor, rings: list[Tensor]) -> Tensor:
        """Four channels for each 2x2 pixels of the result."""
        wide, near = (_inner(each) for each in rings[:2])
        if self.scale == 1:
            return functional.pixel_unshuffle(wide, 2)
        slopes = [shifted(shots, y, x) - shifted(shots, -y, -x) for y, x in ((0, 1), (1, 0))]
        return torch.cat([wide, 2 * near, slopes[0] / 2, slopes[1] / 2], dim=1)

    def _resized(self, x: Tensor) -> Tensor:
        return _inner(x) if self.scale == 1 else _doubled_across(_doubled_across(x).mT).mT


def _inner(x: Tensor) -> Tensor:
    """Without what the rings have left of the margin."""
    return shifted(x, 0, 0, MARGIN - _RING_RADIUS)


def _doubled_across(x: Tensor) -> Tensor:
    width = x.shape[-1] - len(_TAPS)
    left, right = (
        sum((tap * x[..., at : at + width] for at, tap in zip(places, _TAPS, strict=True)), _ZERO)
        for places in (range(5, -1, -1), range(1, 7))
    )
    return torch.stack([left, right], dim=-1).flatten(-2)


def _ring(shots: Tensor, neighbours: list[tuple[int, int]]) -> Tensor:
    """Each pixel less the mean of its ring."""
    turned = [turn for y, x in neighbours for turn in ((y, x), (-y, -x), (x, -y), (-x, y))]
    mean = sum(shifted(shots, *each, _RING_RADIUS) for each in turned) / len(turned)
    return (shifted(shots, 0, 0, _RING_RADIUS) - mean).clamp(-128, 128)

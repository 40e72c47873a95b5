"""The networks that restore luma: a linear path, and layers. As cpp/kernels/auto/linear_path.h."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from training.analysis import CONTEXT
from training.batches import shifted
from training.layers import Convolution, Gate, Weights

# For each effort: the hidden units that make the gains; and for each convolution but the last, its
# channels and those within the gate that follows it.
SHAPES = {"normal": (48, [(8, 4)]), "high": (64, [(16, 8)] * 3)}

# Each is these neighbours, (down, right), and their three turns about the pixel.
RINGS = [(1, 2), (2, 1)], [(0, 1)], [(1, 1)], [(0, 2)]
MOST_RING_GAIN = 4
INPUT_SCALE = 0.1  # activation to a code, at a gain of 1
RESIDUAL_SCALE = 4  # and codes to an activation


class Network(nn.Module):
    def __init__(self, effort: str) -> None:
        super().__init__()
        hidden, widths = SHAPES[effort]
        self.layers: list[Convolution | Gate] = []
        inputs, biases = 4, [torch.zeros(len(RINGS) + 1)]
        for channels, squeezed in widths:
            self.layers += Convolution(inputs, channels), Gate(channels, squeezed)
            # A gate starts by passing little, which the next convolution makes up for.
            biases.append(
                torch.tensor([0 if inputs == 4 else 2, 0.5, 0]).repeat_interleave(channels)
            )
            inputs = channels
        self.layers.append(Convolution(inputs, 4, size=0.3))
        self.registered = nn.ModuleList(self.layers)
        self.gain_counts = [len(RINGS), 1, *(each.gain_count for each in self.layers)]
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
        rings, skip = [_ring(shots, each) for each in RINGS], shifted(shots, 0, 0)
        for ring, gain in zip(rings, ring_gains.split(1, dim=-1), strict=True):
            skip = skip + MOST_RING_GAIN * functional.softsign(gain) * ring

        x = functional.pixel_unshuffle(INPUT_SCALE * input_gain.exp2() * rings[0], 2)
        x = x.permute(0, 2, 3, 1).contiguous()
        for layer, gains in zip(self.layers, layer_gains, strict=True):
            x = layer(x, gains)
        return skip + RESIDUAL_SCALE * functional.pixel_shuffle(x.permute(0, 3, 1, 2), 2)


def _ring(shots: Tensor, neighbours: list[tuple[int, int]]) -> Tensor:
    """Each pixel less the mean of its ring."""
    turned = [turn for y, x in neighbours for turn in ((y, x), (-y, -x), (x, -y), (-x, y))]
    mean = sum(shifted(shots, *each) for each in turned) / len(turned)
    return (shifted(shots, 0, 0) - mean).clamp(-128, 128)

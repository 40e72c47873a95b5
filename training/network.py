"""The networks that restore luma, with the core's roundings. As cpp/kernels/auto/network.h."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from training.survey import TRAITS

# For each effort: the rounds, and each round's filters and hidden channels.
SHAPES = {"normal": (1, 12, 4), "high": (3, 16, 8)}

WEIGHT_BITS = 12  # of fraction
_LARGEST_WEIGHT = 7.9
_BUSIEST = 4


def rounded(values: Tensor, bits: int) -> Tensor:
    """To so many fraction bits. The gradient passes as if it were not."""
    steps = 1 << bits
    return values + (torch.floor(values * steps + 0.5) / steps - values).detach()


def as_stored(weights: Tensor) -> Tensor:
    return rounded(weights.clamp(-_LARGEST_WEIGHT, _LARGEST_WEIGHT), WEIGHT_BITS)


class Round(nn.Module):
    """Filters the picture, weighs each response by what lies around it, and adds them back.

    The picture is in 2x2 blocks, as four channels. A flat one gives no response, and so no change.
    """

    def __init__(self, filters: int, hidden: int, is_trimmed: bool) -> None:
        super().__init__()
        analysis = 0.17 * torch.randn(filters, 4, 3, 3)
        self.analysis = nn.Parameter(analysis)
        self.around = nn.Parameter((1 + 3 * torch.randn(hidden, filters, 3, 3)) / (5 * filters))
        self.signed = nn.Parameter(0.02 * torch.randn(hidden, filters, 1, 1))
        self.hidden_bias = nn.Parameter(torch.zeros(hidden))
        self.gates = nn.Parameter(0.25 * torch.randn(filters, hidden, 1, 1))
        self.own = nn.Parameter(torch.full((filters, 1, 1), 0.15))
        self.gate_bias = nn.Parameter(torch.full((filters,), 0.1))
        self.synthesis = nn.Parameter(0.5 * analysis.transpose(0, 1).flip(2, 3).contiguous())
        # The core does without the corners of `around`. If it is trimmed, also without those in the
        # first and last of the 6x6 pixels' rows that a block is analysed from and added back to.
        self.kept_around = nn.Buffer(torch.ones(3, 3), persistent=False)
        self.kept_by_pixel = nn.Buffer(torch.ones(4, 3, 3), persistent=False)
        self.kept_around[::2, ::2] = 0
        if is_trimmed:
            self.kept_by_pixel[:2, 0, ::2] = self.kept_by_pixel[2:, 2, ::2] = 0
        self.tuning = nn.Linear(TRAITS, 3 * filters)
        nn.init.normal_(self.tuning.weight, std=0.01)
        nn.init.zeros_(self.tuning.bias)

    def blind_analysis(self) -> Tensor:
        """Each filter's weights sum to exactly zero."""
        kept = self.kept_by_pixel
        mean = (self.analysis * kept).sum(dim=(1, 2, 3), keepdim=True) / kept.sum()
        weights = as_stored((self.analysis - mean) * kept)
        centre = torch.zeros_like(weights[0])
        centre[0, 1, 1] = 1
        return weights - centre * weights.sum(dim=(1, 2, 3), keepdim=True)

    def kept_synthesis(self) -> Tensor:
        return as_stored(self.synthesis * self.kept_by_pixel.flip(1)[:, None])

    def tuned(self, traits: Tensor, shift: Tensor | float) -> Tensor:
        """Each filter's scale, and its gains where it is calm and where it is busy."""
        scale, calm, busy = functional.softsign(self.tuning(traits) + shift).chunk(3, dim=-1)
        return torch.cat([(0.5 + 0.5 * scale) ** 3, calm, busy], dim=-1)

    def forward(self, x: Tensor, tuning: Tensor) -> Tensor:
        scale, calm, busy = tuning.chunk(3, dim=1)
        response = rounded(functional.conv2d(_bordered(x), self.blind_analysis()), 6)
        level = rounded(response * scale, 6).clamp(-_BUSIEST, _BUSIEST)
        activity = level.abs()
        hidden = _convolved(activity, as_stored(self.around * self.kept_around), self.hidden_bias)
        hidden = rounded(hidden + functional.conv2d(level, as_stored(self.signed)), 10).clamp(0, 32)
        gate = functional.conv2d(hidden, as_stored(self.gates), self.gate_bias)
        gate = (gate + as_stored(self.own) * activity).clamp(0, 1)
        weighed = rounded(response * (calm + (busy - calm) * gate), 5)
        return x + rounded(_convolved(weighed, self.kept_synthesis()), 6)


class Network(nn.Module):
    def __init__(self, effort: str) -> None:
        super().__init__()
        count, filters, hidden = SHAPES[effort]
        self.rounds = [Round(filters, hidden, effort == "normal") for _ in range(count)]
        self._registered = nn.ModuleList(self.rounds)

    def forward(self, luma: Tensor, traits: Tensor, shifts: Sequence[Tensor] = ()) -> Tensor:
        """`luma` is Nx1xHxW in codes, with one set of traits each. See settling.py for `shifts`."""
        x = functional.pixel_unshuffle(luma - 128, 2).contiguous(memory_format=torch.channels_last)
        for index, each in enumerate(self.rounds):
            x = each(x, each.tuned(traits, shifts[index] if shifts else 0)[..., None, None])
        return functional.pixel_shuffle(x, 2) + 128


def _convolved(x: Tensor, weights: Tensor, bias: Tensor | None = None) -> Tensor:
    return functional.conv2d(x, weights, bias, padding=1)


def _bordered(x: Tensor) -> Tensor:
    """The core replicates the borders of every step. The later ones matter little to the fit."""
    x = torch.cat([x[..., :1], x, x[..., -1:]], dim=3)
    return torch.cat([x[:, :, :1], x, x[:, :, -1:]], dim=2)

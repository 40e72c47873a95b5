"""The core's two kinds of layer, with its limits. As cpp/kernels/network/layers.h.

Activations are NxHxWxC. `gains` are what the gain network gives, before they are bounded.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional

STEPS = 32  # of a byte, to an activation of 1
CENTRE = 128

_MOST_HALF_SUM = 127  # see DotProducts in cpp/simd/scalar_quads.h


def as_bytes(values: Tensor, zero_points: Tensor | float) -> Tensor:
    return _rounded((STEPS * values + zero_points).clamp(0, 255) - zero_points) / STEPS


def _rounded(values: Tensor) -> Tensor:
    """The gradient passes as if they were not."""
    return values + (values.round() - values).detach()


class Weights(nn.Module):
    """By output, input and tap. Each output has its own scale to bytes."""

    def __init__(self, values: Tensor, most_scale: float = 4096) -> None:
        super().__init__()
        self.exact = nn.Parameter(values)
        self.rounding = nn.Buffer(torch.zeros_like(values))
        self._most_scale = most_scale

    def forward(self) -> Tensor:
        return self.exact + self.rounding

    @torch.no_grad()
    def quantise(self) -> tuple[Tensor, Tensor]:
        """Gives the largest bytes that the core can sum, and their scales. They are now in use."""
        # Rounding adds at most 9 to a sum, so the last of these always fits.
        sums = torch.arange(_MOST_HALF_SUM, _MOST_HALF_SUM - 10, -3)[:, None]
        tried = (sums / _half_sums(self.exact)).clamp(max=self._most_scale)
        fits = _half_sums((self.exact * tried[..., None, None]).round()) <= _MOST_HALF_SUM
        scales = (tried * fits).amax(dim=0)
        whole = (self.exact * scales[:, None, None]).round()
        self.rounding.copy_(whole / scales[:, None, None] - self.exact)
        return whole, scales


def _half_sums(weights: Tensor) -> Tensor:
    halves = torch.unflatten(weights, -2, (-1, 2)).flatten(-2)
    return torch.maximum(halves.relu().sum(dim=-1), (-halves).relu().sum(dim=-1)).amax(dim=-1)


def _convolved(x: Tensor, weights: Tensor) -> Tensor:
    kernel = torch.unflatten(weights, -1, (3, 3))
    return functional.conv2d(x.permute(0, 3, 1, 2), kernel, padding=1).permute(0, 2, 3, 1)


class Convolution(nn.Module):
    """It gives its result before the clamp."""

    def __init__(self, inputs: int, outputs: int, size: float = 1) -> None:
        super().__init__()
        self.weights = Weights(size * torch.randn(outputs, inputs, 9) / (9 * inputs) ** 0.5)
        self.gain_count = outputs

    def forward(self, x: Tensor, gains: Tensor) -> Tensor:
        return _convolved(as_bytes(x, CENTRE), self.weights()) * gains.exp2()


class Gate(nn.Module):
    def __init__(self, channels: int, hidden: int) -> None:
        super().__init__()
        around = (1 + 3 * torch.randn(hidden, channels, 5)) / (5 * channels)
        signs = 0.02 * torch.randn(hidden, channels, 1)
        # With larger scales the core's sums would saturate before their bytes do.
        self.squeeze = Weights(torch.cat([around, signs], dim=-1), most_scale=512)
        self.expand = Weights(0.25 * torch.randn(channels, hidden, 1), most_scale=512)
        self.squeeze_bias = nn.Parameter(torch.zeros(hidden))
        self.expand_bias = nn.Parameter(torch.full((channels,), 0.1))
        self.own = nn.Parameter(torch.full((channels,), 0.15))
        self.gain_count = 2 * channels

    def forward(self, x: Tensor, gains: Tensor) -> Tensor:
        squeeze, size, x = self.squeeze(), as_bytes(x.abs(), 0), as_bytes(x, CENTRE)
        cross = squeeze[..., [0, 0, 0, 1, 2, 3, 0, 4, 0]] * torch.tensor(
            [0, 1, 0, 1, 1, 1, 0, 1, 0]
        )
        hidden = _convolved(size, cross) + x @ squeeze[..., 5].T + self.squeeze_bias
        opening = as_bytes(hidden, 0) @ self.expand()[..., 0].T + self.own * x.abs()
        flat, busy = functional.softsign(gains).chunk(2, dim=-1)
        return torch.mul(x, flat + (busy - flat) * (opening + self.expand_bias).clamp(0, 1))

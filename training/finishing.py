"""What follows the network. As steepen.h and overshoot.h in cpp/kernels/auto."""

import torch
from torch import Tensor

from training.batches import Batch, shifted

_MOST_STEEPENING = 3
_SHARE_OF_ROOM = 0.6
_DEEPEST = 63
_FACING = (0, 1), (1, 0), (0, 3), (3, 0), (2, 2), (2, -2)


def steepened(x: Tensor, log_gains: Tensor, batch: Batch) -> Tensor:
    def around(distance: int) -> Tensor:
        """They wrap around, where the loss does not look."""
        return torch.stack([x.roll(way * distance, axis) for way in (-1, 1) for axis in (2, 3)])

    gains = log_gains[..., None, None].exp2().clamp(max=_MOST_STEEPENING)
    dead_zone, near = 1 + 0.2 * batch.noise, around(1)
    d = x - (near.mean(dim=0) + around(2).mean(dim=0)) / 2
    darkest, lightest = near.amin(dim=0).minimum(x), near.amax(dim=0).maximum(x)
    wanted = gains * (d - d.clamp(-dead_zone, dead_zone))
    return x + wanted.clamp(_SHARE_OF_ROOM * (darkest - x), _SHARE_OF_ROOM * (lightest - x))


def clamped(restored: Tensor, batch: Batch) -> Tensor:
    low = high = brim = foot = centre = shifted(batch.shots, 0, 0)
    for y, x in _FACING:
        first, second = shifted(batch.shots, y, x), shifted(batch.shots, -y, -x)
        lower, higher = first.minimum(second), first.maximum(second)
        low, high = low.minimum(lower), high.maximum(higher)
        brim, foot = brim.maximum(lower), foot.minimum(higher)
    share = 0.15 + 3 * batch.plainness**2
    depth, height = (each.clamp(max=_DEEPEST) for each in (brim - centre, centre - foot))
    return restored.clamp(low - share * depth, high + share * height)

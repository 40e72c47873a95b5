"""The overshoot clamp, which follows the network. As cpp/kernels/auto/overshoot.h."""

from torch import Tensor

from training.batches import Batch, shifted

_DEEPEST = 63
_FACING = (0, 1), (1, 0), (0, 3), (3, 0), (2, 2), (2, -2)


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

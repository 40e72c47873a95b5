"""Finds how the air has bent the reference frame itself."""

from collections.abc import Sequence

import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._planes import smooth
from acutance.fusion._weighing import Probes

_FEWEST_FRAMES = 8
_LEAST = 0.15  # pixels
_MOVING = 0.5  # the share of the detail that must move
_NEAR = 0.35  # of the flow's power, that the nearest frames must have already
_OF_ONE_CAUSE = 0.75  # of the flow's variance, in two modes


def bend_of(frames: Sequence[Probes], detail: Pixels) -> Pixels | None:
    """On the probes' grid: the mean flow from the frames, which are the nearest first.

    It is None unless the motion is shimmer. That moves everything, a little, and anew from frame to
    frame. Things that move by themselves go on moving, and parallax has but two or three causes.
    """
    if len(frames) < _FEWEST_FRAMES:
        return None
    flows = np.array([each.flow for each in frames])
    fits = np.array([each.fit for each in frames])
    weights = detail * fits.mean(axis=0)
    if not weights.any():
        return None
    weights /= weights.sum()
    powers = np.square(flows).sum(axis=3) * weights
    moving = (weights * (np.median(np.square(flows).sum(axis=3), axis=0) > _LEAST**2)).sum()
    by_frame = powers.sum(axis=(1, 2))
    varying = ((flows - flows.mean(axis=0)) * np.sqrt(weights)[..., None]).reshape(len(flows), -1)
    modes = np.linalg.eigvalsh(np.einsum("in,jn->ij", varying, varying))
    is_shimmer = (
        moving > _MOVING
        and by_frame[:2].mean() > _NEAR * by_frame.mean()
        and modes[-2:].sum() < _OF_ONE_CAUSE * modes.sum()
    )
    if not is_shimmer:
        return None
    total = smooth((flows * fits[..., None]).sum(axis=0), 1)
    return np.asarray(total / (1 + smooth(fits.sum(axis=0), 1))[..., None])

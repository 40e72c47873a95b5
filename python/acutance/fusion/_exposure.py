"""Gives a frame the template's exposure and white balance."""

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._planes import resized

_BLOCK = 8
_FEWEST_BLOCKS, _MOST_BLOCKS = 8, 2000
_ROUNDS = 5
_FLAT = 4.0  # the variance of blocks that tell no gain


def exposed_alike(planes: Pixels, expected: Pixels, usable: Pixels) -> Pixels:
    """Each channel gets the gain and the offset on which most blocks' means agree."""
    side = int(np.clip(min(usable.shape) // _BLOCK, 1, _BLOCK))
    rows, columns = (each // side for each in usable.shape)
    own, wanted, cover = (
        resized(each[: rows * side, : columns * side], (columns, rows), cv2.INTER_AREA).reshape(
            rows * columns, -1
        )
        for each in (planes, expected, usable.astype(np.float32))
    )
    chosen = np.flatnonzero(cover > 0.99)[:: len(cover) // _MOST_BLOCKS + 1]
    if len(chosen) < _FEWEST_BLOCKS:
        return planes
    own, wanted = own[chosen].T.copy(), wanted[chosen].T.copy()
    errors = np.square(own - wanted).mean(axis=0)
    for _ in range(_ROUNDS):
        shares = 1 / (1 + errors / (9 * np.median(errors) + 1)) ** 2
        shares /= shares.sum()
        mean, target = ((shares * each).sum(axis=1, keepdims=True) for each in (own, wanted))
        spread, aim = (
            (shares * np.square(each)).sum(axis=1, keepdims=True) + _FLAT
            for each in (own - mean, wanted - target)
        )
        gain = np.sqrt(aim / spread)
        errors = np.square(gain * (own - mean) + target - wanted).mean(axis=0)
    matrix = np.hstack([np.diag(gain[:, 0]), target - gain * mean])
    return cv2.transform(planes, matrix).reshape(planes.shape)

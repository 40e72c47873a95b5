"""Draws the examples for one step of a fit."""

from typing import NamedTuple

import cv2
import numpy as np
import torch
from torch import Tensor

from training.camera import Floats, Random
from training.examples import CELLS, ORIGINAL_STEPS, SIDE, Examples
from training.patches import CELL

_CROP = 56

# The pixels whose range a result may hardly leave, and by what share of it: for a plain picture,
# and for any other. As cpp/kernels/auto/halos.h.
_AROUND = np.zeros((7, 7), np.uint8)
_AROUND[3, [0, 2, 3, 4, 6]] = _AROUND[[0, 2, 4, 6], 3] = _AROUND[1::4, 1::4] = 1
_PLAIN_MARGIN, _MARGIN = 0.9, 0.01


class Views(NamedTuple):
    """Each is of one corner of an example's cells."""

    features: Tensor
    near: Tensor  # each cell's weight
    wide: Tensor
    truths: Tensor
    plain: Tensor
    remedies: Tensor
    settled: Tensor


class Batch(NamedTuple):
    """With crops from around those corners."""

    views: Views
    shots: Tensor
    originals: Tensor
    darkest: Tensor  # that a result may be
    lightest: Tensor


def views_of(examples: Examples, count: int, random: Random) -> Views:
    return _views(examples, *_chosen(examples, count, random), random)


def batch_of(examples: Examples, count: int, random: Random) -> Batch:
    chosen, corners = _chosen(examples, count, random)
    places = CELL * corners + random.integers(-CELL // 3, CELL // 3, size=(count, 2))
    places = (places - _CROP // 2).clip(8, SIDE - _CROP)

    def crops(pictures: Floats) -> list[Floats]:
        pairs = zip(chosen, places, strict=True)
        return [np.array(pictures[i, y : y + _CROP, x : x + _CROP]) for i, (y, x) in pairs]

    def stacked(pictures: list[Floats]) -> Tensor:
        return torch.from_numpy(np.array(pictures, np.float32)[:, None])

    views, shots = _views(examples, chosen, corners, random), crops(examples.shots)
    low, high = (stacked([of(each, _AROUND) for each in shots]) for of in (cv2.erode, cv2.dilate))
    margins = (high - low) * (_MARGIN + _PLAIN_MARGIN * views.plain)[:, None, None, None]
    originals = stacked(crops(examples.originals)) / ORIGINAL_STEPS
    return Batch(views, stacked(shots), originals, low - margins, high + margins)


def _chosen(examples: Examples, count: int, random: Random) -> tuple[Floats, Floats]:
    return random.integers(len(examples.shots), size=count), random.integers(1, CELLS, (count, 2))


def _views(examples: Examples, chosen: Floats, corners: Floats, random: Random) -> Views:
    def cells_within(radii: Floats) -> Tensor:
        rows, columns = (abs(np.arange(CELLS) + 0.5 - corners[..., None]) < radii).swapaxes(0, 1)
        inside = (rows[:, :, None] & columns[:, None]).astype(np.float32)[..., None]
        return torch.from_numpy(inside / inside.sum(axis=(1, 2), keepdims=True))

    # A small frame has fewer cells, and so has a corner at a frame's border.
    wide = random.choice([1, 2, 3, CELLS], size=(len(chosen), 1, 1), p=[0.04, 0.12, 0.3, 0.54])
    return Views(
        torch.from_numpy(examples.features[chosen]).float(),
        cells_within(np.ones(1)),
        cells_within(wide),
        *(
            torch.from_numpy(each[chosen])
            for each in (examples.truths, examples.plain, examples.remedies, examples.settled)
        ),
    )

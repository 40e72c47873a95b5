"""Fuses arrays."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeVar

import cv2
import numpy as np

from acutance._arguments import check_progress, whole_number
from acutance.fusion._arrays import Arrays
from acutance.fusion._fusion import SMALLEST_SIDE, Fusion, Settings
from acutance.fusion._planes import resized
from acutance.fusion._stacking import Progress
from acutance.measure._internal import checked_box, cut

Sample = TypeVar("Sample", bound=np.generic)


def fuse(
    frames: Iterable[np.ndarray[Any, np.dtype[Sample]]],
    *,
    scale: float = 2,
    reference: int | None = None,
    region: Sequence[int] | None = None,
    strength: float = 1,
    light: Literal["linear", "encoded"] = "linear",
    channels: Literal["luma", "all"] = "luma",
    bits: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray[Any, np.dtype[Sample]]:
    """Makes one sharp still out of many frames of the same view.

    What does not agree with the reference frame is left out. If the other frames add nothing, it
    warns.

    Args:
        frames: Pictures as `acutance.sharpen` takes them, of one shape and type, in their order.
            An iterator is held in memory. Any other iterable is read as it is needed, and more
            than once.
        scale: From 1 to 16. Real detail ends near 2, and the rest is interpolated.
        reference: The number of the frame whose view and moment the still has, from 0. By default
            it is a clear one near the middle.
        region: (x, y, width, height) in that frame. It is followed for as long as it is in view.
        strength: 0 gives the plain aligned mean, and up to 4 more contrast in the fine detail.
        light: "linear" takes the samples to have a display's curve, and undoes the blur in light.
            "encoded" undoes it in the samples themselves, which is right for measurements.
        channels: "all" solves for each of three channels apart, as a microscope's need it.
        bits: The significant bits of uint16 samples, by default 16.
        threads: The most to use for the frames and tiles; by default one for each core.
        progress: Called with the steps done and their total.

    Returns:
        The reference frame, or its region, at `scale` times the size and of the frames' type. A
        fourth channel is that frame's own, enlarged.

    Raises:
        ValueError, TypeError: The frames or a setting cannot be used.

    >>> random = np.random.default_rng(0)
    >>> scene = np.kron(random.uniform(50, 200, (6, 8)), np.ones((8, 8)))
    >>> fuse([random.normal(scene, 8).astype(np.uint8) for _ in range(9)]).shape
    (96, 128)
    """
    settings = Settings(scale, strength, light, channels, threads)
    check_progress(progress)
    footage = Arrays(frames, bits)
    if reference is not None:
        whole_number("reference", reference, 0, footage.count - 1)
    height, width = footage.shape[:2]
    box = None if region is None else checked_box(region, width, height, SMALLEST_SIDE, "region")
    fusion = Fusion(footage, reference, box, settings, progress or (lambda done, total: None))
    account, still = fusion.account, fusion.still(strength)
    if account.why_nothing:
        warnings.warn(f"the other frames added nothing: {account.why_nothing}", stacklevel=2)
    if footage.shape[2:] == (4,):
        [frame] = footage.arrays(account.reference, account.reference + 1)
        alpha = cut(frame[..., 3], fusion.region).astype(still.dtype)
        still = np.dstack([still, resized(alpha, fusion.size, cv2.INTER_LINEAR)])
    if footage.dtype.kind != "f":
        np.rint(still.clip(0, footage.white, out=still), out=still)
    return still.astype(footage.dtype).reshape(*still.shape[:2], *footage.shape[2:])

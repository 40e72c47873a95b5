"""Chooses a clear frame near the middle."""

from contextlib import closing

import cv2
import numpy as np

from acutance.fusion._footage import Footage, Window
from acutance.fusion._planes import Codes, luma_of, resized, smooth
from acutance.measure._internal import Box

_MOST_EACH_WAY = 5
_NEAR = 0.2  # of the frames, each way
_UNUSUAL = 2.0  # times the median distance from the usual view
_CLEARER = 1.05  # what a frame must be, to be taken before a nearer one


def clear_frame(footage: Footage, region: Box | None) -> int:
    """Of those that show what their neighbours show, the one with the most detail."""
    middle = footage.count // 2
    reach = min(max(round(_NEAR * footage.count), 1), _MOST_EACH_WAY)
    start, views, details, codes = max(middle - reach, 0), [], [], None
    with closing(footage.read(start, min(middle + reach + 1, footage.count))) as frames:
        for frame in frames:
            window = Window.of(frame, frame.clipped(region))
            codes = codes or Codes.of(window.samples, footage.white)
            luma = luma_of(window.planes(codes)[0])
            views.append(resized(luma, (16, 16), cv2.INTER_AREA))
            # A band that noise hardly reaches, and as a share of the contrast.
            details.append((smooth(luma, 1) - smooth(luma, 2)).var() / (luma.var() + 25))
    if not views:
        return middle
    distances = abs(views - np.median(views, axis=0)).mean(axis=(1, 2))
    steps = abs(start + np.arange(len(views)) - middle)
    scores = details / _CLEARER ** (steps / reach)
    return start + int(
        np.argmax(np.where(distances <= _UNUSUAL * np.median(distances) + 1, scores, -1))
    )

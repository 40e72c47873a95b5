"""Applies a caller's function, which works on BGR, to frames in any format."""

import numpy as np
from av import VideoFrame

from acutance._pixels import Pixels
from acutance.files._job import Function, call_function
from acutance.files.video._frames import Converter, planes_of
from acutance.files.video._pixel_formats import depth_of, subsampling


class BgrFunction:
    def __init__(self, function: Function, first: VideoFrame) -> None:
        size = first.width, first.height
        self._function = function
        self._to_bgr = Converter("bgr24" if depth_of(first.format) == 8 else "bgr48le", *size)
        self._back = Converter(first.format.name, *size, like=first)

    def __call__(self, frame: VideoFrame) -> None:
        bgr = self._to_bgr(frame)
        [pixels] = planes_of(bgr)
        result = call_function(self._function, pixels.copy())
        # The trip through BGR is lossy, so pixels that the function leaves alone are spared it.
        differs = result != pixels
        changed = differs[..., 0] | differs[..., 1] | differs[..., 2]
        pixels[:] = result
        masks = changed, *[_in_any_of(changed, *subsampling(frame.format))] * 2
        # A fourth plane or channel is alpha.
        for plane, new, mask in zip(
            planes_of(frame), planes_of(self._back(bgr)), masks, strict=False
        ):
            np.copyto(
                np.atleast_3d(plane)[..., :3], np.atleast_3d(new)[..., :3], where=mask[..., None]
            )


def _in_any_of(mask: Pixels, across: int, down: int) -> Pixels:
    """For each block of that size, whether any of it is set."""
    blocks = mask[::down, ::across].copy()
    for y, x in np.ndindex(down, across):
        part = mask[y::down, x::across]
        blocks[: part.shape[0], : part.shape[1]] |= part
    return blocks

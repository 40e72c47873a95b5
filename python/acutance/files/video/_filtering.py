"""Does a job's work on each frame: the filter or function, then the scale and the comparison."""

from collections.abc import Callable

import numpy as np
from av import VideoFrame
from av.video.format import VideoFormat

from acutance._pixels import Pixels
from acutance.files._alpha import sharpen_visible
from acutance.files._comparison import Rightward
from acutance.files._job import Job
from acutance.files.video._frames import Converter, planes_of
from acutance.files.video._function import BgrFunction
from acutance.files.video._pixel_formats import depth_of, has_alpha, working_format
from acutance.filters._base import Filter
from acutance.filters._sharpener import Sharpener


class FrameWork:
    """For frames like `first`; others are converted to its format and size."""

    def __init__(
        self, job: Job, first: VideoFrame, to_output: Converter, rightward: Rightward
    ) -> None:
        size = first.width, first.height
        working = working_format(first.format)
        self.has_seen_transparency = False
        self._to_working = Converter(working.name, *size)
        self._apply: Callable[[VideoFrame], None]
        if isinstance(job.filter, Filter):
            self._apply = _PlaneSharpener(job.filter, working)
        else:
            self._apply = BgrFunction(job.filter, self._to_working(first))
        self._rightward = rightward if job.encoding.compare else None
        self._to_output = to_output

    def __call__(self, decoded: VideoFrame) -> VideoFrame:
        frame = self._to_working(decoded)
        # A decoder may still predict later frames from this one; if so, this copies it.
        frame.make_writable()
        if not self.has_seen_transparency and (alpha := _alpha_of(frame)) is not None:
            self.has_seen_transparency = bool(alpha.min() < 2 ** depth_of(frame.format) - 1)
        if self._rightward is None:
            self._apply(frame)
            return self._to_output(frame)
        before = [plane.copy() for plane in planes_of(frame)]
        self._apply(frame)
        return self._to_output(_side_by_side(before, frame, self._rightward))


def output_size(job: Job, first: VideoFrame, rightward: Rightward) -> tuple[int, int]:
    sides = [first.width, first.height]
    if job.encoding.compare:
        sides[1 - rightward.axis] *= 2
    # An even side stays even, which subsampled chroma needs.
    units = [2 - side % 2 for side in sides]
    width, height = (
        round(s * job.encoding.scale / u) * u for s, u in zip(sides, units, strict=True)
    )
    return width, height


class _PlaneSharpener:
    def __init__(self, filter: Filter, pixel_format: VideoFormat) -> None:
        bits = depth_of(pixel_format)
        self._sharpener = Sharpener(filter, bits=bits)
        for_chroma = (step._for_chroma() for step in filter._steps())
        self._chroma_sharpeners = [Sharpener(each, bits=bits) for each in for_chroma if each]

    def __call__(self, frame: VideoFrame) -> None:
        planes, alpha = planes_of(frame), _alpha_of(frame)
        if not frame.format.is_rgb:
            _by_fields(frame, self._sharpener, planes[0], alpha)
            for sharpener in self._chroma_sharpeners:
                for plane in planes[1:3]:
                    _by_fields(frame, sharpener, plane, None)
        elif frame.format.is_planar:
            green, blue, red = planes[:3]
            colour = np.dstack([red, green, blue])
            _by_fields(frame, self._sharpener, colour, alpha)
            red[:], green[:], blue[:] = np.moveaxis(colour, 2, 0)
        else:
            _by_fields(frame, self._sharpener, planes[0], alpha)


def _by_fields(
    frame: VideoFrame, sharpener: Sharpener, pixels: Pixels, alpha: Pixels | None
) -> None:
    # Two fields are two moments in time.
    interlaced = frame.interlaced_frame and len(pixels) > 1
    for rows in (np.s_[::2], np.s_[1::2]) if interlaced else (np.s_[:],):
        if alpha is None:
            sharpener(pixels[rows], out=pixels[rows])
        else:
            sharpen_visible(pixels[rows], alpha[rows], sharpener)


def _alpha_of(frame: VideoFrame) -> Pixels | None:
    if not has_alpha(frame.format):
        return None
    last = planes_of(frame)[-1]
    return last if frame.format.is_planar else last[..., 3]


def _side_by_side(before: list[Pixels], after: VideoFrame, rightward: Rightward) -> VideoFrame:
    # Scaling is PyAV's only way to a larger frame with the same timing, flags and side data.
    across, down = (2, 1) if rightward.axis == 1 else (1, 2)
    both = after.reformat(across * after.width, down * after.height, interpolation="POINT")
    for target, old, new in zip(planes_of(both), before, planes_of(after), strict=True):
        # Two odd sides have one more chroma sample than their sum has.
        target[:] = rightward.join(old, new)[: target.shape[0], : target.shape[1]]
    return both

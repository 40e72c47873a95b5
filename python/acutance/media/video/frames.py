"""Gets at the samples of PyAV's frames, and converts between their formats."""

import re

import numpy as np
from av import FFmpegError, VideoFrame
from av.filter import Graph
from av.video.format import VideoFormat
from av.video.reformatter import ColorRange, Colorspace, Interpolation, VideoReformatter

from acutance._cpu import cpu_quota
from acutance._errors import FileError
from acutance._light import Range
from acutance._pixels import Pixels
from acutance.media.orientation import Orientation
from acutance.media.video.ffmpeg import fraction
from acutance.media.video.pixel_formats import depth_of, has_alpha, is_grey, is_rgb

CAREFUL = (
    Interpolation.BICUBIC
    | Interpolation.ACCURATE_RND
    | Interpolation.FULL_CHR_H_INT
    | Interpolation.FULL_CHR_H_INP
)
QUICK = Interpolation.BILINEAR

_RGB_MATRIX = 0  # FFmpeg's number for it
_MATRICES = {1: Colorspace.ITU709, 4: Colorspace.FCC, 7: Colorspace.SMPTE240M, 9: Colorspace.BT2020}


class Converter:
    """Brings frames into one pixel format and size. One that has them already is passed on."""

    def __init__(
        self,
        pixel_format: str,
        width: int,
        height: int,
        *,
        like: VideoFrame | None = None,
        interpolation: int = CAREFUL,
        matrix: Colorspace = Colorspace.ITU709,  # what players assume for HD, whatever the tag says
        limit_range: bool = False,
    ) -> None:
        """RGB becomes limited-range YUV by `matrix`, or takes the matrix and range of `like`."""
        self.target = VideoFormat(pixel_format, width, height)
        self._interpolation = interpolation
        self._matrix = matrix if like is None else _MATRICES.get(like.colorspace, Colorspace.ITU601)
        self._range = (like and like.color_range) or ColorRange.MPEG
        self._limit_range = limit_range
        self._reformatter = VideoReformatter()

    def __call__(self, frame: VideoFrame) -> VideoFrame:
        target = self.target
        wanted = target.width, target.height, target.name
        if (frame.width, frame.height, frame.format.name) == wanted and not self._limit_range:
            return frame
        to_yuv = is_rgb(frame.format) and not target.is_rgb
        try:
            result = self._reformatter.reformat(
                frame,
                *wanted,
                dst_colorspace=self._matrix if to_yuv else None,
                dst_color_range=self._range if to_yuv or self._limit_range else None,
                interpolation=self._interpolation,
                # Each thread would demosaic its rows as if they were the whole picture.
                threads=1 if frame.format.is_bayer else cpu_quota() or 0,
            )
        except FFmpegError as error:
            raise FileError(
                f"FFmpeg cannot convert {frame.format.name} with colour matrix {frame.colorspace} "
                f"to {target.width}x{target.height} {target.name}: {error.strerror}"
            ) from error
        if target.is_rgb:
            result.colorspace, result.color_range = _RGB_MATRIX, ColorRange.JPEG
        return result


def rescales(source: VideoFormat, target: VideoFormat) -> bool:
    """Whether a conversion makes other numbers of the samples, for which white must be the peak."""
    is_same_kind = (is_rgb(target), is_grey(target)) == (is_rgb(source), is_grey(source))
    return depth_of(target) != depth_of(source) or not is_same_kind


def planes_of(frame: VideoFrame) -> list[Pixels]:
    """Views without the rows' padding: HxW for each plane, or one HxWxC for packed RGB."""
    sample = np.dtype(np.uint8 if depth_of(frame.format) == 8 else "<u2")
    packed = frame.format.is_rgb and not frame.format.is_planar
    channels = frame.format.padded_bits_per_pixel // 8 // sample.itemsize if packed else 1
    views = []
    for plane in frame.planes:
        shape = plane.height, plane.width, channels
        strides = plane.line_size, channels * sample.itemsize, sample.itemsize
        top = (plane.height - 1) * max(-plane.line_size, 0)  # some decoders store rows upward
        view: Pixels = np.ndarray(shape, sample, memoryview(plane), top, strides)
        views.append(view if packed else view[..., 0])
    return views


def luma_of(frame: VideoFrame) -> Pixels:
    """Some of its columns, in 8 bits, and only to compare frames by."""
    if not re.fullmatch(r"(yuv[aj]?4..p|gray)(1.le)?|nv..", frame.format.name):
        frame = frame.reformat(format="gray", interpolation=QUICK, threads=1)
    columns = planes_of(frame)[0][:, :: max(frame.width // 256, 1)]
    return np.asarray(columns >> (depth_of(frame.format) - 8), np.uint8)


def range_of(frame: VideoFrame) -> Range:
    if frame.format.is_rgb or frame.color_range == ColorRange.JPEG:
        return "full"
    is_yuv = frame.format.name.startswith(("yuv4", "yuva"))
    return "limited" if is_yuv or frame.color_range == ColorRange.MPEG else "full"


def alpha_of(frame: VideoFrame) -> Pixels | None:
    if not has_alpha(frame.format):
        return None
    last = planes_of(frame)[-1]
    return last if frame.format.is_planar else last[..., 3]


def filter_graph(like: VideoFrame, *steps: str) -> Graph:
    """FFmpeg's filters in a row. With none, it gives new frames that share their pixels."""
    graph = Graph()
    graph.threads = 1
    source = graph.add(
        "buffer",
        video_size=f"{like.width}x{like.height}",
        pix_fmt=like.format.name,
        time_base=str(fraction(like.time_base) or 1),
        colorspace=str(like.colorspace),
        range=str(like.color_range),
    )
    filters = (graph.add(*step.split("=", 1)) for step in steps)
    graph.link_nodes(source, *filters, graph.add("buffersink")).configure()
    return graph


def resized_blank(frame: VideoFrame, width: int, height: int) -> VideoFrame:
    """To be drawn over. Scaling is PyAV's only way to keep the timing, flags and side data."""
    return Converter(frame.format.name, width, height, interpolation=Interpolation.POINT)(frame)


def side_by_side(before: list[Pixels], after: VideoFrame, shown: Orientation) -> VideoFrame:
    across, down = (1, 2) if shown.transposed else (2, 1)
    both = resized_blank(after, across * after.width, down * after.height)
    for target, old, new in zip(planes_of(both), before, planes_of(after), strict=True):
        # Two odd sides have one more chroma sample than their sum has.
        target[:] = shown.side_by_side(old, new)[: target.shape[0], : target.shape[1]]
    return both

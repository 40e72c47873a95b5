"""Fits pictures to an output whose size and format cannot change."""

from fractions import Fraction
from typing import NamedTuple, Self

import av
import av.filter
from av.video.format import VideoFormat
from av.video.reformatter import ColorRange

from acutance.media.video.frames import filter_graph
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.pixel_formats import depth_of, is_rgb

BT709, BT601 = 1, 6  # among FFmpeg's colour matrices


class OutputFrame(NamedTuple):
    """Several outputs share `frame`, so none may change it."""

    frame: av.VideoFrame
    params: StreamParameters

    @property
    def size(self) -> tuple[int, int]:
        return self.frame.width, self.frame.height

    @property
    def is_deep_grey(self) -> bool:
        return self.frame.format.name == "gray16le"


class FrameFormat(NamedTuple):
    width: int
    height: int
    format: str
    matrix: int
    range: int
    aspect: Fraction  # of a pixel

    @classmethod
    def of(cls, picture: OutputFrame) -> Self:
        frame, aspect = picture.frame, picture.params.aspect or Fraction(1)
        size = frame.width, frame.height
        return cls(*size, frame.format.name, frame.colorspace, frame.color_range, aspect)

    def in_format(self, name: str, *, rgb_matrix: int = BT709) -> Self:
        """What must be converted anyway gets the limited range, which every player knows."""
        if name == self.format:
            return self
        if is_rgb(VideoFormat(name)):
            return self._replace(format=name, matrix=0, range=ColorRange.JPEG)
        range = ColorRange.JPEG if name.startswith(("yuvj", "gray")) else ColorRange.MPEG
        matrix = self.matrix if self.format.startswith(("yu", "nv", "uy")) else rgb_matrix
        return self._replace(format=name, matrix=matrix, range=range)


def playable_format(source: VideoFormat, *, keep_depth: bool) -> str:
    """4:2:0, which is all that many players and servers take."""
    if keep_depth and depth_of(source) > 8:
        return source.name if source.name == "gray16le" else "yuv420p10le"
    return source.name if source.name == "yuvj420p" else "yuv420p"


class FrameFitter:
    """Gives frames of its own, which share the pixels of pictures that fit as they are.

    A picture of another shape keeps that shape, between black bars.
    """

    def __init__(self, form: FrameFormat) -> None:
        self.form = form
        self._fitted: tuple[FrameFormat, av.filter.Graph] | None = None

    def __call__(self, picture: OutputFrame) -> av.VideoFrame:
        source = FrameFormat.of(picture)
        if self._fitted is None or self._fitted[0] != source:
            self._fitted = source, filter_graph(picture.frame, *self._steps_from(source))
        graph = self._fitted[1]
        graph.vpush(picture.frame)
        return graph.vpull()

    def _steps_from(self, source: FrameFormat) -> list[str]:
        target = self.form
        if source == target:
            return []
        steps, width, height = [], target.width, target.height
        spare = source.width - width, source.height - height
        if source.aspect == target.aspect and set(spare) <= {0, 1}:  # scaling would blur it
            steps.append(f"crop={width}:{height}:0:0:exact=1")
        else:
            widest = source.width * source.aspect / target.aspect * height / source.height
            width, height = _even(widest, width), _even(height * width / widest, height)
        colours = f"out_color_matrix={target.matrix}:out_range={int(target.range)}"
        steps += (
            f"scale={width}:{height}:flags=bilinear:interl=-1:{colours}",
            f"format={target.format}",
        )
        if (width, height) != (target.width, target.height):
            steps.append(f"pad={target.width}:{target.height}:-1:-1")
        return steps


def _even(side: Fraction, most: int) -> int:
    return min(max(2 * round(side / 2), 2), most)

"""How a video is to be shown: all that must be kept besides its samples and times."""

import struct
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import av

from acutance.media.colour import UNSPECIFIED, Cicp
from acutance.media.orientation import Orientation
from acutance.media.video.frames import filter_graph
from acutance.media.video.pixel_formats import depth_of

COLOUR_TAGS = ("colorspace", "color_range", "color_primaries", "color_trc")
# Of FFmpeg's AVFieldOrder.
PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST = 1, (2, 4), (3, 5)


_FINE = 2048


@dataclass(frozen=True)
class StaticHdr:
    # The x and y of red, green, blue and white, and then the least and the most luminance.
    mastering_display: tuple[float, ...] | None
    light_level: tuple[int, ...] | None  # the peak, and the brightest frame's mean

    @classmethod
    def of(cls, frame: av.VideoFrame) -> Self | None:
        display = light = None
        if data := _side_data(frame, "MASTERING_DISPLAY_METADATA"):
            *terms, has_primaries, has_luminance = struct.unpack_from("22i", data)
            if has_primaries or has_luminance:
                fractions = zip(terms[::2], terms[1::2], strict=True)
                display = tuple(n / d if d else 0 for n, d in fractions)
        if data := _side_data(frame, "CONTENT_LIGHT_LEVEL"):
            light = struct.unpack_from("2I", data)
        return cls(display, light) if display or light else None


@dataclass(frozen=True)
class StreamParameters:
    rate: Fraction
    time_base: Fraction
    codec: str | None = None
    profile: str | None = None
    aspect: Fraction | None = None
    field_order: int = 0  # FFmpeg's AVFieldOrder
    chroma_location: str | None = None
    interlaced: bool = False
    full_range: bool = False  # of YUV
    hdr: StaticHdr | None = None
    display_matrix: tuple[int, ...] | None = None
    is_lossless: bool = False  # its codec, so that each sample may count
    # Of YUV4MPEG2: each frame says whether it is interlaced; and programs' own tags.
    is_mixed: bool = False
    extensions: tuple[str, ...] = ()


def orientation_of(frame: av.VideoFrame) -> Orientation:
    """To the nearest quarter turn. The matrix takes a column and a row to x and y."""
    column_x, column_y, _, row_x, row_y, *_ = display_matrix_of(frame) or (1, 0, 0, 0, 1)
    if abs(row_x) > abs(column_x):
        return Orientation(True, row_x < 0, column_y < 0)
    return Orientation(False, column_x < 0, row_y < 0)


def display_matrix_of(frame: av.VideoFrame) -> tuple[int, ...] | None:
    data = _side_data(frame, "DISPLAYMATRIX")
    return struct.unpack_from("9i", data) if data else None


def field_order_of(frame: av.VideoFrame, stated: int) -> int:
    """What a track states can be a parser's guess, and PyAV hides the frame's own flag."""
    if not frame.interlaced_frame:
        return stated
    graph = filter_graph(frame, "select=eq(interlace_type,BOTTOMFIRST)")
    graph.push(frame)
    try:
        graph.pull()
    except av.BlockingIOError:
        return stated if stated in TOP_FIRST else TOP_FIRST[0]
    return stated if stated in BOTTOM_FIRST else BOTTOM_FIRST[0]


def may_be_measurements(frame: av.VideoFrame) -> bool:
    """Deep RGB that states no colour space, as a microscope's channels are stored."""
    is_stated = (frame.color_primaries, frame.color_trc) != (UNSPECIFIED, UNSPECIFIED)
    has_profile = frame.side_data.get("ICC_PROFILE") is not None
    return frame.format.is_rgb and depth_of(frame.format) > 8 and not (is_stated or has_profile)


def unusual_colours_of(frame: av.VideoFrame) -> Cicp | None:
    """Its colour space, if a still must state it."""
    cicp = Cicp(frame.color_primaries, frame.color_trc)
    return cicp if cicp.is_wide_or_hdr else None


def has_aspect(frame: av.VideoFrame, aspect: Fraction) -> bool:
    """PyAV hides a frame's own pixel aspect too, but a filter can scale by it."""
    graph = filter_graph(frame, "crop=2:2", f"scale=w=sar*{_FINE}:h=2:eval=frame")
    graph.vpush(frame)
    return abs(graph.vpull().width - aspect * _FINE) <= 2


def _side_data(frame: av.VideoFrame, kind: str) -> bytes | None:
    data = frame.side_data.get(kind)
    return None if data is None else bytes(data)

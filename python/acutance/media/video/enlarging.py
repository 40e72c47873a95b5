"""What a frame that is enlarged needs besides its samples: its chroma's site, and colour tags."""

from fractions import Fraction

from av import VideoFrame
from av.video.format import VideoFormat
from av.video.reformatter import ColorRange

from acutance.media.colour import UNSPECIFIED
from acutance.media.video.frames import filter_graph, range_of
from acutance.media.video.parameters import COLOUR_TAGS
from acutance.media.video.pixel_formats import is_grey, is_rgb, subsampling

# Numbers of ITU-T H.273.
_BT709, _PAL, _NTSC = 1, 5, 6
_PRIMARIES = {288: _PAL, 576: _PAL, 240: _NTSC, 480: _NTSC, 486: _NTSC}


def chroma_site(pixel_format: VideoFormat, location: str | None) -> tuple[float, float]:
    """Where a sample of chroma lies in its cell, across and down, from FFmpeg's word for that.

    With no word, it is where players take it to be.
    """
    across, down = (0.5 / each for each in subsampling(pixel_format))
    location = location or "left"
    height = {"top": down, "bottom": 1 - down}.get(location.removesuffix("left"), 0.5)
    return across if location.endswith("left") else 0.5, height


def tag_as_small(frame: VideoFrame, small: tuple[int, int]) -> None:
    """Players guess untagged colours from the size. This states what they take that size for."""
    width, height = small
    if is_rgb(frame.format) or is_grey(frame.format) or width >= 1280 or height > 576:
        return
    if frame.colorspace == UNSPECIFIED:
        frame.colorspace = _PAL if _PRIMARIES.get(height) == _PAL else _NTSC
    if frame.colorspace in (_PAL, _NTSC):
        if frame.color_primaries == UNSPECIFIED:
            frame.color_primaries = (
                _PRIMARIES.get(height, _BT709) if width in (352, 704, 720) else _BT709
            )
        if frame.color_trc == UNSPECIFIED:
            frame.color_trc = _BT709  # which is BT.601's curve too
    frame.color_range = ColorRange.JPEG if range_of(frame) == "full" else ColorRange.MPEG


def tagged_as_small(frame: VideoFrame) -> VideoFrame:
    """A new frame, which shares its pixels."""
    graph = filter_graph(frame)
    graph.vpush(frame)
    tag_as_small(tagged := graph.vpull(), (frame.width, frame.height))
    return tagged


def blank_like(frame: VideoFrame, size: tuple[int, int]) -> VideoFrame:
    """With its time and its colours, and none of its side data."""
    larger = VideoFrame(*size, frame.format.name)
    for name in ("pts", "duration", *COLOUR_TAGS):
        setattr(larger, name, getattr(frame, name))
    larger.time_base = frame.time_base or Fraction(1)
    tag_as_small(larger, (frame.width, frame.height))
    return larger

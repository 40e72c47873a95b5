"""What pixel formats can hold, and which is the nearest to another."""

import functools
import re
from collections.abc import Collection, Iterable

from av.video.format import VideoFormat, names

from acutance._arguments import listed, unknown
from acutance._errors import ArgumentError

# By the number of channels and the depth.
OF_STILLS = {
    (1, 8): "gray",
    (3, 8): "rgb24",
    (4, 8): "rgba",
    (1, 16): "gray16le",
    (3, 16): "rgb48le",
    (4, 16): "rgba64le",
}
_SHARPENABLE = re.compile(r"(yuv[aj]?4..p|gray|gbra?p)(\d+le)?|rgb24|bgr24|(rgb|bgr)[a0]")


@functools.cache
def _sharpenable_formats() -> list[VideoFormat]:
    """Those whose planes the core can take as they are."""
    found = (VideoFormat(name) for name in sorted(names) if _SHARPENABLE.fullmatch(name))
    return [each for each in found if depth_of(each) <= 16]


def named(name: str, offered: Collection[str] = ()) -> VideoFormat:
    """As a user names it. FFmpeg lets the byte order be left out."""
    if name not in names and f"{name}le" not in names:
        usual = offered or ("yuv420p", "yuv422p", "yuv444p", "yuv420p10le", "yuv422p10le", "gray")
        raise ArgumentError(unknown("pixel format", name, usual))
    found = VideoFormat(name if name in names else f"{name}le")
    if not found.components or (offered and found.name not in offered):
        choices = f": use {listed(dict.fromkeys(offered))}" if offered else ""
        raise ArgumentError(f"the output cannot hold {name}{choices}")
    return found


def working_format(source: VideoFormat) -> VideoFormat:
    chosen = nearest(source, _sharpenable_formats())
    assert chosen is not None
    return chosen


def nearest(source: VideoFormat, offered: Iterable[VideoFormat]) -> VideoFormat | None:
    def unlikeness(candidate: VideoFormat) -> tuple[int, ...]:
        return (
            candidate.name != source.name,
            len(losses(source, candidate)),
            is_rgb(candidate) != is_rgb(source),
            max(depth_of(source) - depth_of(candidate), 0),
            candidate.bits_per_pixel,
            candidate.name.startswith("yuvj"),
        )

    return min(offered, key=unlikeness, default=None)


def losses(source: VideoFormat, target: VideoFormat) -> list[str]:
    """What a conversion between the two would lose."""
    coarser = any(map(int.__gt__, subsampling(target), subsampling(source)))
    lost = {
        "transparency": has_alpha(source) and not has_alpha(target),
        "bit depth": depth_of(target) < depth_of(source),
        "colour resolution": _has_colour(source) and (coarser or not _has_colour(target)),
    }
    return [name for name, is_lost in lost.items() if is_lost]


def have_same_samples(source: VideoFormat, target: VideoFormat) -> bool:
    """Whether they differ only in how the samples are packed."""
    traits = (has_alpha, depth_of, _has_colour, subsampling, is_rgb)
    return all(trait(source) == trait(target) for trait in traits)


def depth_of(pixel_format: VideoFormat) -> int:
    if pixel_format.is_bayer:  # FFmpeg divides its bits among the colours
        return pixel_format.bits_per_pixel
    return max(pixel_format.components[0].bits, 8)


def has_alpha(pixel_format: VideoFormat) -> bool:
    return len(pixel_format.components) in (2, 4) or pixel_format.has_palette


def is_rgb(pixel_format: VideoFormat) -> bool:
    return pixel_format.is_rgb or pixel_format.has_palette


def is_grey(pixel_format: VideoFormat) -> bool:
    return not _has_colour(pixel_format)


def is_limited_yuv(pixel_format: VideoFormat) -> bool:
    return (
        _has_colour(pixel_format) and not is_rgb(pixel_format) and "yuvj" not in pixel_format.name
    )


def subsampling(pixel_format: VideoFormat) -> tuple[int, int]:
    """How many pixels share a chroma sample, across and down."""
    return 16 // pixel_format.chroma_width(16), 16 // pixel_format.chroma_height(16)


def in_420(yuv: VideoFormat) -> str:
    if depth_of(yuv) > 8:
        return f"yuv420p{depth_of(yuv)}le"
    return "yuvj420p" if "yuvj" in yuv.name else "yuv420p"


def _has_colour(pixel_format: VideoFormat) -> bool:
    return len(pixel_format.components) >= 3 or pixel_format.has_palette

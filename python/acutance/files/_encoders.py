"""Chooses the container, the video encoder and its pixel format."""

from dataclasses import dataclass
from pathlib import Path

import av
from av.video.format import VideoFormat

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.files._job import Encoding
from acutance.files._paths import quoted


@dataclass(frozen=True)
class Container:
    muxer: str
    video: str
    lossless_video: str
    audio: str  # for sound that cannot be copied into it


_MP4 = Container("mp4", "libx264", "libx264", "aac")
CONTAINERS = {
    ".mp4": _MP4,
    ".m4v": _MP4,
    ".mov": Container("mov", "libx264", "libx264", "aac"),
    ".mkv": Container("matroska", "libx264", "ffv1", "flac"),
    ".webm": Container("webm", "libvpx-vp9", "libvpx-vp9", "libopus"),
}

# Coarser settings smooth away the very detail that was just sharpened.
_DEFAULTS = {
    "libx264": {"crf": "17"},
    "libx265": {"crf": "18", "x265-params": "log-level=error"},
    "libvpx-vp9": {"crf": "22", "cpu-used": "4", "row-mt": "1"},
    "ffv1": {"level": "3"},
}
_LOSSLESS = {
    "libx264": {"qp": "0"},
    "libx265": {"x265-params": "log-level=error:lossless=1"},
    "libvpx-vp9": {"lossless": "1", "cpu-used": "4", "row-mt": "1"},
    "ffv1": {"level": "3"},
}
_NEEDS_WHOLE_CHROMA = ("libx264", "libx265")


@dataclass(frozen=True)
class Encoder:
    name: str
    pixel_format: str
    options: dict[str, str]


def container_for(output: Path) -> Container:
    container = CONTAINERS.get(output.suffix.lower())
    if container is None:
        raise ArgumentError(f"for video, {quoted(output)} must end in {listed(CONTAINERS)}")
    return container


def choose_encoder(container: Container, encoding: Encoding, source: VideoFormat) -> Encoder:
    """`source` carries the frames' size as well as their format."""
    default = container.lossless_video if encoding.lossless else container.video
    codec = _video_codec(encoding.codec or default)
    if encoding.lossless and codec.name not in _LOSSLESS:
        raise ArgumentError(f"for lossless, the codec must be {listed(_LOSSLESS)}")
    options = dict((_LOSSLESS if encoding.lossless else _DEFAULTS).get(codec.name, {}))

    understood = {option.name for option in codec.create().supported_options.private}
    for name, value in (("crf", encoding.crf), ("preset", encoding.preset)):
        if value is not None:
            if name not in understood:
                raise ArgumentError(f"the {codec.name} encoder has no {name}")
            options[name] = value if isinstance(value, str) else f"{value:g}"

    pixel_format = _pixel_format(codec, source, lossless=encoding.lossless)
    if encoding.lossless and losses(source, pixel_format):
        raise ArgumentError(
            f"{codec.name} cannot hold {source.width}x{source.height} {source.name} losslessly: "
            "write an .mkv file with the default codec"
        )
    return Encoder(codec.name, pixel_format.name, options)


def losses(source: VideoFormat, target: VideoFormat) -> list[str]:
    """What a conversion between the two would lose."""
    lost = {
        "transparency": _has_alpha(source) and not _has_alpha(target),
        "bit depth": depth_of(target) < depth_of(source),
        "colour resolution": _chroma_share(target) < _chroma_share(source),
        "exact RGB values": _is_rgb(source) and not _is_rgb(target),
    }
    return [name for name, is_lost in lost.items() if is_lost]


def depth_of(pixel_format: VideoFormat) -> int:
    return pixel_format.components[0].bits


def _video_codec(name: str) -> av.Codec:
    try:
        codec = av.Codec(name, "w")
    except ValueError:
        raise ArgumentError(f"there is no encoder {name!r}: try {listed(_DEFAULTS)}") from None
    if codec.type != "video":
        raise ArgumentError(f"{name!r} is not a video encoder")
    return codec


def _pixel_format(codec: av.Codec, source: VideoFormat, *, lossless: bool) -> VideoFormat:
    offered = [each for each in codec.video_formats or [source] if _can_be_sharpened(each)]
    if codec.name in _NEEDS_WHOLE_CHROMA:
        offered = [each for each in offered if _divides(each, source.width, source.height)]
    if codec.name == "libvpx-vp9":  # its other formats with alpha are experimental
        offered = [each for each in offered if not _has_alpha(each) or each.name == "yuva420p"]
    if not offered:
        raise ArgumentError(f"the {codec.name} encoder has no pixel format that can be used")
    if _is_rgb(source) and not lossless:
        source = VideoFormat("yuva420p" if _has_alpha(source) else "yuv420p")  # plays everywhere

    def unlikeness(candidate: VideoFormat) -> tuple[int, ...]:
        return (
            candidate.name != source.name,
            len(losses(source, candidate)),
            _is_rgb(candidate) != _is_rgb(source),
            candidate.bits_per_pixel,
        )

    return min(offered, key=unlikeness)


def _can_be_sharpened(pixel_format: VideoFormat) -> bool:
    name = pixel_format.name
    planar = name.startswith(("yuv", "gray", "gbr")) and "f" not in name and "msb" not in name
    return (planar and not pixel_format.is_big_endian) or name in ("rgb24", "bgr0", "bgra", "rgba")


def _divides(pixel_format: VideoFormat, width: int, height: int) -> bool:
    """Whether the size is a whole number of chroma samples."""
    across, down = _subsampling(pixel_format)
    return width % across == 0 and height % down == 0


def _subsampling(pixel_format: VideoFormat) -> tuple[int, int]:
    return 16 // pixel_format.chroma_width(16), 16 // pixel_format.chroma_height(16)


def _chroma_share(pixel_format: VideoFormat) -> float:
    if len(pixel_format.components) < 3 and not pixel_format.has_palette:
        return 0
    across, down = _subsampling(pixel_format)
    return 1 / (across * down)


def _has_alpha(pixel_format: VideoFormat) -> bool:
    return len(pixel_format.components) in (2, 4)


def _is_rgb(pixel_format: VideoFormat) -> bool:
    return pixel_format.is_rgb or pixel_format.has_palette

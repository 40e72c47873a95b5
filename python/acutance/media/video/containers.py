"""The containers that video is written in, and the codecs that suit each."""

from dataclasses import dataclass
from pathlib import Path

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.media.paths import quoted


@dataclass(frozen=True)
class Container:
    muxer: str
    # By preference; the first that keeps the most of a video is taken.
    video: tuple[str, ...]
    lossless_video: tuple[str, ...]
    # For tracks that cannot be copied.
    audio: str | None = None
    lossless_audio: str | None = None
    subtitles: str | None = None
    # Where the muxer would take more than players can read.
    copyable: tuple[str, ...] | None = None

    @property
    def is_mp4(self) -> bool:
        return self.muxer in ("mp4", "mov")

    @property
    def is_for_archives(self) -> bool:
        """People keep lossless video in it. The others are for players."""
        return self.muxer in ("matroska", "avi", "mov")

    @property
    def has_clock(self) -> bool:
        """In AVI, every track starts at zero."""
        return self.muxer != "avi"


_H26X = ("libx264", "libx265")
_VP9 = ("libvpx-vp9",)
_IN_MP4 = ("aac", "mp3", "mp2", "ac3", "eac3", "dts", "alac", "flac", "opus", "mov_text")
_IN_TS = ("aac", "aac_latm", "mp3", "mp2", "ac3", "eac3", "dts", "truehd", "opus", "dvb_subtitle")

_MP4 = Container("mp4", _H26X + _VP9, _H26X + _VP9, "aac", "alac", "mov_text", _IN_MP4)
_TS = Container("mpegts", _H26X, _H26X, "aac", copyable=_IN_TS)
Y4M = Container("yuv4mpegpipe", (), ())
RTSP = Container("rtsp", _H26X, ())
FLV = Container("flv", _H26X, ())
CONTAINERS = {
    ".mp4": _MP4,
    ".m4v": _MP4,
    ".mov": Container(
        "mov", (*_H26X, "prores_ks"), ("libx264", "png", "libx265"), "aac", "alac", "mov_text"
    ),
    ".mkv": Container(
        "matroska", (*_H26X, *_VP9, "ffv1"), ("ffv1", *_H26X), "flac", "flac", "subrip"
    ),
    ".webm": Container("webm", (*_VP9, "libsvtav1"), _VP9, "libopus", subtitles="webvtt"),
    ".avi": Container("avi", ("libx264", "ffv1"), ("ffv1", "libx264"), "pcm_s16le", "pcm_s24le"),
    ".ts": _TS,
    ".mts": _TS,
    ".m2ts": _TS,
    ".ivf": Container("ivf", _VP9, _VP9, copyable=()),
    ".y4m": Y4M,
}


def container_for(output: Path | None, advice: str = "") -> Container:
    container = Y4M if output is None else CONTAINERS.get(output.suffix.lower())
    if container is None:
        assert output is not None
        raise ArgumentError(
            f"for video, {quoted(output)} must end in {listed(CONTAINERS)}, "
            f"or be numbered like 'frame_%04d.png'{advice}"
        )
    return container

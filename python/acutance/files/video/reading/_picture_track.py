"""Chooses the track to decode, and finds what it states of itself."""

import io
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.codeccontext import VideoCodecContext

from acutance.files._job import MAX_PIXELS, check_size
from acutance.files._paths import failure
from acutance.files.video._ffmpeg import fraction
from acutance.files.video._look import COLOUR_TAGS

_CLOCK_RATE = 1000  # a rate from here on is really a timescale
_ONE_CORE = 1920 * 1088 * 31  # pixels a second that it is trusted to decode
_TEXT_AS_VIDEO = ("tty", "bin", "xbin", "adf", "idf")
# FFmpeg's own decoders ignore the alpha that Matroska keeps beside the picture.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
_CHROMA_LOCATIONS = {b"\1\2": "left", b"\2\2": "center", b"\1\1": "topleft", b"\2\1": "top"}


def stated_rate(track: av.VideoStream, *, is_timed: bool, live: bool) -> Fraction | None:
    if is_timed or live:
        rates = [track.average_rate, track.guessed_rate][:: -1 if live else 1]
    else:  # FFmpeg's average is then its own assumption
        rates = [None if track.codec_context.name == "mjpeg" else track.codec_context.framerate]
    return next((rate for rate in map(fraction, rates) if rate and rate < _CLOCK_RATE), None)


def picture_track(container: InputContainer, name: Path | str) -> av.VideoStream:
    videos = [v for v in container.streams.video if Disposition.attached_pic not in v.disposition]
    if not videos or container.format.name in _TEXT_AS_VIDEO:
        raise failure("read", name, "it has no video track")
    if container.format.name.endswith("_pipe") and isinstance(name, Path):
        kind = container.format.name.removesuffix("_pipe").upper()
        raise failure("read", name, f"{kind} is not among the supported formats of stills")
    # An animated AVIF has a still before its animation.
    track = next((video for video in videos if video.frames != 1), videos[0])
    if container.format.name == "hls":  # its tracks are one picture at several sizes
        track = max(videos, key=lambda video: (video.codec_context and video.width) or 0)
    if not track.codec_context:
        raise failure("read", name, "there is no decoder for its video")
    check_size(name, track.codec_context.width, track.codec_context.height)
    return track


def decoder_for(track: av.VideoStream, rate: Fraction, *, live: bool) -> VideoCodecContext:
    decoder = track.codec_context
    tags = {key.lower(): value for key, value in track.metadata.items()}
    if tags.get("alpha_mode") == "1" and decoder.name in _ALPHA_DECODERS:
        with_alpha = av.CodecContext.create(_ALPHA_DECODERS[decoder.name], "r")
        assert isinstance(with_alpha, VideoCodecContext)
        for tag in COLOUR_TAGS:
            setattr(with_alpha, tag, getattr(decoder, tag))
        decoder = with_alpha
    decoder.thread_type = av.codec.context.ThreadType.AUTO
    if live and decoder.width * decoder.height * rate <= _ONE_CORE:
        decoder.thread_type = av.codec.context.ThreadType.SLICE
    elif live:
        decoder.thread_count = 2  # each further thread holds a frame back
    decoder.options = {"max_pixels": str(MAX_PIXELS)}
    return decoder


def stated_chroma_location(track: av.VideoStream) -> str | None:
    """PyAV does not expose it, but writes it into the Matroska header of a copied track."""
    header = io.BytesIO()
    with suppress(av.FFmpegError, ValueError), av.open(header, "w", format="matroska") as file:
        file.add_stream_from_template(track, opaque=True)
        file.start_encoding()
    siting = re.search(rb"\x55\xb7\x81(.)\x55\xb8\x81(.)", header.getvalue())
    return _CHROMA_LOCATIONS.get(siting[1] + siting[2]) if siting else None

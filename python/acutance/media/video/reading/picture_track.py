"""Chooses the track to decode, and finds what it states of itself."""

import io
import re
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.codeccontext import VideoCodecContext

from acutance._cpu import cpu_quota
from acutance.media.limits import MAX_PIXELS, check_size
from acutance.media.paths import failure, ffmpeg_name
from acutance.media.video.ffmpeg import errors_of_this_thread, fraction
from acutance.media.video.parameters import COLOUR_TAGS

_CLOCK_RATE = 1000  # a rate from here on is really a timescale
_ONE_CORE = 1920 * 1088 * 31  # pixels a second that it is trusted to decode
_TEXT_AS_VIDEO = ("tty", "bin", "xbin", "adf", "idf")
# FFmpeg's own decoders ignore the alpha that Matroska keeps beside the picture.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
_CHROMA_LOCATIONS = {b"\1\2": "left", b"\2\2": "center", b"\1\1": "topleft", b"\2\1": "top"}


_DOLBY_PROFILES_IN_IPT = 5, 10, 20  # the last two also come with a base that others know
_LOSSLESS_SETTINGS = re.compile(rb"x264 - core[ -~]* qp=0\b|x265 \(build[ -~]* lossless\b")
_FRAMES_ASKED = 5
# From the start of a codestream to the last field of its coding style.
_WAVELET = re.compile(rb"\xff\x4f\xff\x51.{38,}?\xff\x52\0.{10}(.)", re.DOTALL)
_LOCAL = {"protocol_whitelist": "file"}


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
    decoder.thread_count = decoder.thread_count or cpu_quota() or 0
    decoder.options = {"max_pixels": str(MAX_PIXELS)}
    if live and decoder.name == "mjpeg":  # a torn frame is dropped, since the next is as good
        decoder.options["err_detect"] = "explode"
    return decoder


class TrackHeader(NamedTuple):
    chroma_location: str | None
    needs_dolby_vision: bool  # its samples are in no colour space that others know


def statements_of(track: av.VideoStream) -> TrackHeader:
    """PyAV does not expose these, but writes them into the Matroska header of a copied track."""
    header = io.BytesIO()
    with (
        errors_of_this_thread(),  # or a refusal would pass for another input's damage
        suppress(av.FFmpegError, ValueError),
        av.open(header, "w", format="matroska") as file,
    ):
        file.add_stream_from_template(track, opaque=True)
        file.start_encoding()
    siting = re.search(rb"\x55\xb7\x81(.)\x55\xb8\x81(.)", header.getvalue())
    dolby = re.search(rb"dv[cvw]C\x41\xed\x98..(.).(.)", header.getvalue(), re.DOTALL)
    profile, compatibility = (dolby[1][0] >> 1, dolby[2][0] >> 4) if dolby else (None, None)
    return TrackHeader(
        _CHROMA_LOCATIONS.get(siting[1] + siting[2]) if siting else None,
        profile in _DOLBY_PROFILES_IN_IPT and compatibility == 0,
    )


def is_lossless(path: Path, track: av.VideoStream, first: av.VideoFrame) -> bool:
    """Of those that can be either, x264 and x265 list their settings, VP9 its quantiser, and
    JPEG 2000 its wavelet. AV1 holds plain RGB only for that purpose."""
    codec = track.codec_context.codec
    if codec.canonical_name in ("h264", "hevc"):
        messages = (
            bytes(each) for each in first.side_data[:] if each.type.name == "SEI_UNREGISTERED"
        )
        return bool(
            _LOSSLESS_SETTINGS.search(b"".join([track.codec_context.extradata or b"", *messages]))
        )
    if codec.canonical_name == "vp9":
        return _has_no_quantiser(path, track.index)
    if codec.canonical_name == "jpeg2000":
        return _has_reversible_wavelet(path, track.index)
    if codec.canonical_name == "av1":
        return first.format.is_rgb
    is_lossless_jpeg = track.codec_context.profile == "Lossless"
    return is_lossless_jpeg or (codec.lossless and not codec.lossy and codec.name != "gif")


def _has_no_quantiser(path: Path, index: int) -> bool:
    """In each of the first frames, since a lossy video may spend that much on one."""
    with suppress(av.FFmpegError), av.open(ffmpeg_name(path), options=_LOCAL) as file:
        track = next(each for each in file.streams.video if each.index == index)
        track.codec_context.options = {"export_side_data": "venc_params"}
        frames = islice(file.decode(track), _FRAMES_ASKED)
        found = (each.side_data.get("VIDEO_ENC_PARAMS") for each in frames)
        return all(getattr(each, "qp", None) == 0 for each in found)
    return False


def _has_reversible_wavelet(path: Path, index: int) -> bool:
    with suppress(av.FFmpegError), av.open(ffmpeg_name(path), options=_LOCAL) as file:
        found = _WAVELET.search(bytes(next(file.demux(file.streams[index])))[:4096])
        return found is not None and found[1] == b"\1"
    return False

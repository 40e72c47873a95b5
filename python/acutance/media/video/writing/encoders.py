"""Chooses the video encoder and its pixel format, and sets it up."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import av
from av.codec.context import Flags
from av.video.codeccontext import VideoCodecContext
from av.video.format import VideoFormat

from acutance._arguments import listed
from acutance._cpu import cpu_quota
from acutance._errors import ArgumentError, FileError
from acutance.media.encoding import Encoding
from acutance.media.video import pixel_formats as formats
from acutance.media.video.containers import Container
from acutance.media.video.ffmpeg import errors_of_this_thread
from acutance.media.video.parameters import BOTTOM_FIRST, COLOUR_TAGS, StreamParameters
from acutance.media.video.presentation import ASPECT, COLOURS, FIELDS, Presentation
from acutance.media.video.writing.encoder_options import (
    CARRIES_HDR,
    DEFAULTS,
    LOSSLESS,
    has_option,
    options_for,
)

# PyAV sets none of these in a container, so they survive only in codecs that carry them.
_CARRIES_ASPECT = ("libx264", "libx265", "libx264rgb", "mpeg2video", "mpeg4")
_CARRIES_RANGE = ("libx264", "libx265", "libvpx-vp9", "libsvtav1", "mjpeg")
_COUNTS_FRAMES = ("mpeg1video", "mpeg2video", "mpeg4")
_CARRIES_FIELDS = ("libx264", "ffv1", "prores_ks", "mpeg2video")


# A second encoder can take over midway, since its frames say themselves how they are coded.
_RESTARTS = ("libx264", "libx264rgb", "prores_ks", "mpeg2video")
_SLOWEST_COUNTED_RATE = Fraction(1, 1000)


@dataclass(frozen=True)
class Encoder:
    name: str
    picture: VideoFormat  # with its size
    options: dict[str, str]
    lost: tuple[str, ...]
    time_base: Fraction
    limits_range: bool  # it cannot say that samples have the full range
    is_lossless: bool
    restarts: bool  # another can take over from it midway

    @property
    def held_changes(self) -> frozenset[str]:
        """FFV1 marks each frame's fields."""
        held = {
            FIELDS: self.name == "ffv1" or (self.restarts and self.name in _CARRIES_FIELDS),
            ASPECT: self.restarts and self.name in _CARRIES_ASPECT,
            COLOURS: self.restarts,
        }
        return frozenset(what for what in held if held[what])

    def successor(self, params: StreamParameters, presentation: Presentation) -> VideoCodecContext:
        """It takes over where the presentation changes. Each key frame repeats its header."""
        context = av.CodecContext.create(self.name, "w")
        assert isinstance(context, VideoCodecContext)
        # Under a number of its own, or after a seek back it would stand for the container's.
        self.set_up(context, presentation.applied_to(params), "sps-id=1")
        for tag, value in zip(COLOUR_TAGS, presentation.colours, strict=True):
            setattr(context, tag, value)
        return context

    def set_up(self, context: VideoCodecContext, params: StreamParameters, *for_x264: str) -> None:
        picture = self.picture
        context.width, context.height, context.pix_fmt = picture.width, picture.height, picture.name
        context.framerate, context.time_base = params.rate, self.time_base
        context.thread_type = av.codec.context.ThreadType.AUTO
        context.options = dict(self.options)
        if params.interlaced and params.field_order in BOTTOM_FIRST:
            for_x264 += ("bff=1",)  # or its first frame's timing message says top first
        if for_x264 and self.name.startswith("libx264"):
            context.options["x264-params"] = ":".join(for_x264)
        if quota := cpu_quota():  # FFmpeg and the encoders count the host's cores
            context.thread_count = quota
        if params.aspect:
            context.sample_aspect_ratio = params.aspect
        if params.interlaced:
            context.field_order = params.field_order
            if self.name in _CARRIES_FIELDS:
                context.flags |= Flags.interlaced_dct | Flags.interlaced_me
        elif params.field_order == 1:  # stated to be progressive
            context.field_order = params.field_order


def choose_encoder(
    container: Container,
    encoding: Encoding,
    source: VideoFormat,
    params: StreamParameters,
    *,
    real_time: bool = False,
) -> Encoder:
    """`source` has the output's size. Of the encoders that open, the one that loses the least."""
    asked = formats.named(encoding.pixel_format) if encoding.pixel_format else None
    if encoding.codec:
        codecs = [video_codec(encoding.codec)]
        if encoding.lossless and codecs[0].name not in LOSSLESS:
            raise ArgumentError(f"for lossless, the codec must be {listed(LOSSLESS)}")
    else:
        codecs = [
            av.Codec(name, "w")
            for name in _usual_codecs(container, encoding, asked or source, params)
        ]
    for option in ("crf", "preset"):
        able = [
            codec
            for codec in codecs
            if getattr(encoding, option) is None or has_option(codec, option)
        ]
        if not able:
            raise ArgumentError(f"the {codecs[0].name} encoder has no {option}")
        codecs = able

    wanted = asked or source
    if formats.is_rgb(source) and not asked and not encoding.lossless and codecs[0].name != "ffv1":
        planes = "yuva420p" if formats.has_alpha(source) else "yuv420p"
        depth = "10le" if formats.depth_of(source) > 8 else ""
        wanted = VideoFormat(planes + depth)  # plays everywhere
    size = source.width, source.height
    candidates = [
        _encoder(
            codec, container, encoding, wanted, VideoFormat(nearest.name, *size), params, real_time
        )
        for codec in codecs
        if (nearest := formats.nearest(wanted, _offered(codec, source)))
        and (not encoding.lossless or formats.have_same_samples(source, nearest))
        and (not asked or formats.have_same_samples(asked, nearest))
    ]
    if not candidates and asked:
        how = f", with every sample of {source.name}" if encoding.lossless else ""
        raise ArgumentError(
            f"{listed([codec.name for codec in codecs])} cannot write {size[0]}x{size[1]} "
            f"{asked.name}{how}: choose another pixel format, or another codec"
        )
    if not candidates:
        how = " losslessly" if encoding.lossless else ""
        raise ArgumentError(
            f"{listed([codec.name for codec in codecs])} cannot hold {size[0]}x{size[1]} "
            f"{source.name}{how}: write .mkv, with its default codec"
        )

    def harm(encoder: Encoder) -> tuple[int, bool]:
        return len(encoder.lost), formats.subsampling(encoder.picture) != formats.subsampling(
            wanted
        )

    refusals = []
    for encoder in sorted(candidates, key=harm):
        if (refusal := _refusal(encoder, params)) is None:
            return encoder
        refusals.append(refusal)
        if encoding.preset or encoding.crf is not None:  # another would read these differently
            break
    raise FileError(refusals[0])


def _usual_codecs(
    container: Container, encoding: Encoding, source: VideoFormat, params: StreamParameters
) -> list[str]:
    if encoding.lossless:
        names = list(container.lossless_video)
    else:
        # Few devices decode deep H.264; and ProRes is for editing, which a long-GOP codec spoils.
        deep = formats.depth_of(source) > 8
        rank = {"prores_ks": -2 if params.codec == "prores" else 0, "libx265": -1 if deep else 0}
        names = sorted(container.video, key=lambda name: rank.get(name, 0))
        # The one is many times the size, and the other slow to decode.
        needed = {"ffv1": formats.has_alpha(source), "libsvtav1": deep}
        names = [name for name in names if needed.get(name, True)]
    return [name for name in names if name in av.codecs_available]


def video_codec(name: str) -> av.Codec:
    try:
        codec = av.Codec(name, "w")
    except ValueError:
        raise ArgumentError(f"there is no encoder {name!r}: try {listed(DEFAULTS)}") from None
    if codec.type != "video":
        raise ArgumentError(f"{name!r} is not a video encoder")
    return codec


def _offered(codec: av.Codec, source: VideoFormat) -> Iterator[VideoFormat]:
    for offer in codec.video_formats or [source]:
        if not offer.components or offer.has_palette:  # a device's own memory, or a quantiser
            continue
        if codec.name == "mjpeg" and not offer.name.startswith("yuvj"):
            continue
        across, down = formats.subsampling(offer)
        if codec.name in ("libx264", "libx265") and (source.width % across or source.height % down):
            continue
        # The other formats with alpha are experimental in VP9, and few players know HEVC's.
        with_alpha = {"libvpx-vp9": ("yuva420p",), "libx265": ()}.get(codec.name)
        if with_alpha is None or not formats.has_alpha(offer) or offer.name in with_alpha:
            yield offer


def _encoder(
    codec: av.Codec,
    container: Container,
    encoding: Encoding,
    source: VideoFormat,
    picture: VideoFormat,
    params: StreamParameters,
    real_time: bool,
) -> Encoder:
    name = codec.name
    if name == "libvpx-vp9" and container.muxer not in ("matroska", "webm"):
        picture = VideoFormat(picture.name.replace("yuva", "yuv"), picture.width, picture.height)
    in_matroska = container.muxer in ("matroska", "webm")
    keeps_aspect = name in _CARRIES_ASPECT or container.is_mp4
    says_range = in_matroska or name in _CARRIES_RANGE or (container.is_mp4 and name != "prores_ks")
    lost = {
        "full range": params.full_range and not says_range,
        "pixel aspect": params.aspect not in (None, 1) and not keeps_aspect,
        "static HDR metadata": params.hdr is not None and name not in CARRIES_HDR,
        "field order": params.interlaced and name not in _CARRIES_FIELDS and not in_matroska,
    }
    names = (*formats.losses(source, picture), *(what for what, is_lost in lost.items() if is_lost))
    options = options_for(codec, encoding, picture, params, real_time)
    if container.muxer == "avi":  # it has no times of its own for frames that are reordered
        options["bf"] = "0"
    by_frames = container.muxer == "avi" or name in _COUNTS_FRAMES
    if by_frames and params.rate < _SLOWEST_COUNTED_RATE:
        what = "AVI" if container.muxer == "avi" else name
        raise ArgumentError(
            f"{what} cannot show a frame for {float(1 / params.rate):g} s, only for "
            f"{1 / _SLOWEST_COUNTED_RATE}: raise --fps, or write .mkv with its default codec"
        )
    return Encoder(
        name,
        picture,
        options,
        names,
        time_base=1 / params.rate.limit_denominator(1001) if by_frames else params.time_base,
        limits_range=lost["full range"] and not encoding.lossless,
        is_lossless=encoding.lossless or (codec.lossless and not codec.lossy),
        restarts=name in _RESTARTS or container.muxer == "mpegts",
    )


def _refusal(encoder: Encoder, params: StreamParameters) -> str | None:
    """Being listed is no promise: an encoder may lack its device, or refuse this size."""
    context = av.CodecContext.create(encoder.name, "w")
    assert isinstance(context, VideoCodecContext)
    encoder.set_up(context, params)
    with errors_of_this_thread() as errors:
        try:
            context.open()
        except av.FFmpegError as error:
            picture = encoder.picture
            reason = errors()[:1] or [str(error.strerror)]
            return (
                f"the {encoder.name} encoder did not open for "
                f"{picture.width}x{picture.height} {picture.name}: {reason[0]}"
            )
    return None

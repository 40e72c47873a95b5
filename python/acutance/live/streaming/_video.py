"""Encodes pictures as they come, and holds none back."""

from dataclasses import dataclass, replace
from fractions import Fraction
from io import BytesIO

import av
from av.codec.context import Flags
from av.video.format import VideoFormat
from av.video.frame import PictureType

from acutance._errors import ArgumentError
from acutance.live.streaming._fitting import FrameFitter, FrameFormat, OutputFrame, playable_format
from acutance.live.streaming._packets import VIDEO, CodedPacket, dummy_muxer
from acutance.media.encoding import Encoding
from acutance.media.video.containers import Container
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.pixel_formats import losses
from acutance.media.video.presentation import ASPECT, Presentation
from acutance.media.video.writing.encoders import Encoder, choose_encoder
from acutance.media.video.writing.video_track import add_video

_SECONDS_BETWEEN_KEY_FRAMES = 2
# A noisy scene at a constant quality would flood a network. This is 7.5 Mbit/s at 1080p30.
_MOST_BITS_A_PIXEL = 0.12
_LEAST_CAP = 1_000_000


@dataclass(frozen=True)
class EncodingTarget:
    """Where video goes, and what the user asked of its encoding."""

    container: Container
    encoding: Encoding
    is_network: bool = False

    def check(self) -> None:
        """Finds a wrong codec, crf or preset before there is a frame."""
        if not self.encoding.has_codec_options:
            return
        name = self.encoder_for(
            VideoFormat("yuv420p", 640, 480), StreamParameters(Fraction(30), Fraction(1, 30))
        ).name
        with av.open(BytesIO(), "w", format=self.container.muxer) as trial:
            try:
                trial.add_stream(name)
            except ValueError:
                raise ArgumentError(
                    f"{self.container.muxer} cannot hold video from {name}"
                ) from None

    @property
    def holds_every_sample(self) -> bool:
        """Of 16-bit grey, and of a lossless file."""
        return (
            self.container.muxer == "matroska"
            and self.encoding.codec in (None, "ffv1")
            and (self.encoding.crf is None and self.encoding.preset is None)
        )

    def encoder_for(self, picture: VideoFormat, params: StreamParameters) -> Encoder:
        is_exact = picture.name == "gray16le" or (params.is_lossless and self.holds_every_sample)
        usual = "ffv1" if is_exact else self.container.video[0]
        encoding = replace(self.encoding, codec=self.encoding.codec or usual)
        encoder = choose_encoder(self.container, encoding, picture, params, real_time=True)
        if self.is_network and encoding.crf is None and encoder.name in ("libx264", "libx265"):
            pixels = picture.width * picture.height * min(float(params.rate), 60)
            cap = max(round(_MOST_BITS_A_PIXEL * pixels), _LEAST_CAP)
            encoder.options.update(maxrate=str(cap), bufsize=str(cap // 2))
        return encoder


class VideoEncoder:
    """For pictures like `first`, with timestamps in whole `tick`s of a second.

    One that comes `after` another takes over its converter, whose buffers PyAV is slow to free.
    """

    def __init__(
        self,
        medium: EncodingTarget,
        first: OutputFrame,
        tick: Fraction,
        after: "VideoEncoder | None",
    ) -> None:
        params, form = replace(first.params, time_base=tick), FrameFormat.of(first)
        if medium.is_network:  # 4:2:0 has even sides
            form = form._replace(width=max(form.width & ~1, 2), height=max(form.height & ~1, 2))
        wanted = playable_format(first.frame.format, keep_depth=not medium.is_network)
        if params.is_lossless and medium.holds_every_sample:
            wanted = first.frame.format.name
        encoder = medium.encoder_for(VideoFormat(wanted, form.width, form.height), params)
        self.lost = [*losses(first.frame.format, encoder.picture), *encoder.lost]
        self.is_lossless = encoder.is_lossless
        form = form.in_format(encoder.picture.name)
        self._fit: FrameFitter = (
            after._fit if after and after._fit.form == form else FrameFitter(form)
        )
        self._dummy_muxer = dummy_muxer()
        like = self._fit(first)
        self.template = add_video(self._dummy_muxer, encoder, like, params)
        self._encoder, self._params, self._context = (encoder, params, self.template.codec_context)
        self._first = self._presentation = Presentation.of(like, params)
        self.changes: set[str] = set()  # of the presentation, since the first frame
        self.held_changes = encoder.held_changes
        self._follows_aspect = ASPECT in self.held_changes and not medium.is_network
        self.template.codec_context.thread_type = "SLICE"
        self.template.codec_context.flags |= Flags.global_header
        self._dummy_muxer.start_encoding()
        self._tick = encoder.time_base
        self._period = max(round(1 / (params.rate * self._tick)), 1)
        self._last_pts = self._last_key = -1

    def encode(
        self, picture: OutputFrame, seconds: float, *, as_key: bool = False
    ) -> list[CodedPacket]:
        form, aspect = self._fit.form, picture.params.aspect or Fraction(1)
        if self._follows_aspect and picture.size == form[:2] and aspect != form.aspect:
            self._fit = FrameFitter(form._replace(aspect=aspect))
        frame = self._fit(picture)
        frame.time_base = self._tick
        frame.pts = self._last_pts = max(round(seconds / self._tick), self._last_pts + 1)
        # By the clock and not by a count, since a camera slows down in the dark.
        if as_key or (frame.pts - self._last_key) * self._tick >= _SECONDS_BETWEEN_KEY_FRAMES:
            frame.pict_type, self._last_key = PictureType.I, frame.pts
        else:
            frame.pict_type = PictureType.NONE
        return self._restarted_for(frame) + self._coded(frame)

    def _restarted_for(self, frame: av.VideoFrame) -> list[CodedPacket]:
        """Gives the rest of the former encoder's packets."""
        presentation = self._first.followed_by(frame, self._fit.form.aspect)
        changes = presentation.changes_from(self._presentation)
        self.changes |= changes
        if not (self._encoder.restarts and changes & self.held_changes):
            return []
        rest = self._coded(None)
        self._context = self._encoder.successor(self._params, presentation)
        self._context.thread_type, self._presentation = "SLICE", presentation
        return rest

    @property
    def aspect(self) -> Fraction:
        """Of the pixels that it now writes."""
        return self._fit.form.aspect

    def drain(self) -> list[CodedPacket]:
        """Nothing can be encoded after this."""
        return self._coded(None)

    def close(self) -> None:
        self._dummy_muxer.close()

    def _coded(self, frame: av.VideoFrame | None) -> list[CodedPacket]:
        return [
            CodedPacket(
                VIDEO, bytes(p), self._tick, p.pts or 0, p.dts or 0, self._period, p.is_keyframe
            )
            for p in self._context.encode(frame)
        ]

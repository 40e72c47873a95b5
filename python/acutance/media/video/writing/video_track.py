"""Encodes frames, each at its own time."""

import av
from av.container import OutputContainer
from av.video.frame import PictureType

from acutance.media.video.containers import Container
from acutance.media.video.parameters import COLOUR_TAGS, StreamParameters
from acutance.media.video.presentation import Presentation, Presented
from acutance.media.video.reading.base import Packet
from acutance.media.video.writing.encoders import Encoder

_NOTICEABLE = 0.005
# So few frames are never reordered. For them x265 takes its decoding times from memory that it has
# not set.
_TOO_FEW_TO_REORDER = 2
_DEEPEST_REORDERING = 2  # frames


class VideoTrack:
    """For frames like `first`. Where the frames' presentation changes, a new encoder starts."""

    def __init__(
        self,
        file: OutputContainer,
        container: Container,
        encoder: Encoder,
        first: av.VideoFrame,
        params: StreamParameters,
    ) -> None:
        self.stream = add_video(file, encoder, first, params)
        self._encoder, self._params, self._presentation = (
            encoder,
            params,
            Presentation.of(first, params),
        )
        self._context = self.stream.codec_context
        if encoder.name == "libx265" and container.is_mp4:
            self.stream.codec_context.codec_tag = "hvc1"  # the only tag that Apple's players take
        if params.display_matrix:
            self.stream.set_display_matrix(params.display_matrix)
        self.is_off_time = False  # the container could not hold some frame's time
        self.tick = encoder.time_base
        self._origin = 0 if container.has_clock else first.time / self.tick
        self._durations: dict[int | None, int] = {}
        self._last_pts: int | None = None
        self._last_dts: int | None = None
        self._frames = 0  # of this encoder

    @property
    def header(self) -> bytes | None:
        """The codec's, once it is open."""
        return self.stream.codec_context.extradata

    def encode(self, item: Presented | None) -> list[Packet]:
        """None ends the track."""
        if item is None:
            return [] if self._last_pts is None else self._encoded(None)
        packets = []
        changes = item.presentation.changes_from(self._presentation)
        if self._encoder.restarts and changes & self._encoder.held_changes:
            packets = self._encoded(None, is_last=False)
            self._context = self._encoder.successor(self._params, item.presentation)
            self._presentation, self._frames = item.presentation, 0
        self._frames += 1
        return packets + self._encoded(self._timed(item.frame))

    def _encoded(self, frame: av.VideoFrame | None, *, is_last: bool = True) -> list[Packet]:
        packets: list[Packet] = self._context.encode(frame)
        for packet in packets:
            packet.stream = self.stream
            # Encoders forget it, and nothing else says how long the last frame is shown.
            packet.duration = self._durations.pop(packet.pts, 0)
            if frame is None and self._frames <= _TOO_FEW_TO_REORDER:
                # The next encoder may reorder, and so must start decoding earlier.
                lead = 0 if is_last or not self._context.has_b_frames else _DEEPEST_REORDERING
                packet.dts = (packet.pts or 0) - lead * round(1 / (self._params.rate * self.tick))
            if self._last_dts is not None and (packet.dts or 0) <= self._last_dts:
                packet.dts = self._last_dts + 1
                packet.pts = max(packet.pts or 0, packet.dts)
            self._last_dts = packet.dts
        return packets

    def _timed(self, frame: av.VideoFrame) -> av.VideoFrame:
        assert frame.pts is not None
        assert frame.time_base is not None
        scale = frame.time_base / self.tick
        exact = frame.pts * scale - self._origin
        pts = round(exact)
        frame.pts = self._last_pts = pts if self._last_pts is None else max(pts, self._last_pts + 1)
        self.is_off_time |= abs(frame.pts - exact) * self.tick > _NOTICEABLE
        frame.time_base = self.tick
        self._durations[frame.pts] = round(frame.duration * scale)
        frame.pict_type = PictureType.NONE  # or the input's frame types bind the encoder
        return frame


def add_video(
    file: OutputContainer, encoder: Encoder, first: av.VideoFrame, params: StreamParameters
) -> av.VideoStream:
    """A track for frames like `first`, with their colour tags."""
    video = file.add_stream(encoder.name, params.rate, time_base=encoder.time_base)
    assert isinstance(video, av.VideoStream)
    encoder.set_up(video.codec_context, params)
    for tag in COLOUR_TAGS:
        setattr(video.codec_context, tag, getattr(first, tag))
    return video

"""RTSP and RTMP servers as a sink. The video is encoded once for all of them."""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import av

from acutance._errors import ArgumentError, OutputError
from acutance.live._address import Address
from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink
from acutance.live.sinks._link import Link
from acutance.live.sinks._pictures import picture_of
from acutance.live.streaming._fitting import OutputFrame
from acutance.live.streaming._video import EncodingTarget, VideoEncoder
from acutance.media.encoding import Encoding
from acutance.media.trust import Trust
from acutance.media.video.containers import FLV, RTSP
from acutance.media.video.reading.sound import Sound, SoundForm

_TICK = Fraction(1, 90_000)
_LONGEST_GAP = 10.0  # seconds; by then a server has usually hung up


class Pusher(Sink):
    """If it `must_arrive`, it fails at the end when no server ever took it."""

    name = "the push"
    parting = 3.0
    backlog = 3  # a key frame takes longer to encode than the others

    def __init__(
        self,
        urls: Sequence[str],
        *,
        encoding: Encoding,
        compare: bool,
        sound: bool,
        transport: str | None,
        trust: Trust,
        must_arrive: bool,
    ) -> None:
        addresses = [_checked(url) for url in urls]
        for address in addresses:
            self._medium = EncodingTarget(
                RTSP if address.is_rtsp else FLV, encoding, is_network=True
            )
            self._medium.check()
        self.sound_lead = 2.0 if sound else None  # it must flow between a slow camera's frames too
        self.sound_use = "kept" if sound else "declined"
        self._compare, self._must_arrive = compare, must_arrive
        self._video: VideoEncoder | None = None
        self._form: tuple[object, ...] = ()
        self._latest = -math.inf
        self._origin, self._is_announced = 0.0, False
        self._links = [Link(address, transport, trust) for address in addresses]

    def write(self, frame: Frame) -> None:
        picture = picture_of(
            frame, self.controls.nominal_rate, compare=self._compare, deep_grey=False
        )
        sound = None if self.sound_lead is None else frame._sound
        form = picture.size, picture.params.aspect, sound is None
        is_new = form != self._form or frame.time - self._latest > _LONGEST_GAP
        self._form, self._latest = form, frame.time
        try:
            self._encode(picture, frame.time, sound, is_new)
        except av.FFmpegError as error:
            raise OutputError(f"cannot encode the push: {error.strerror}") from error

    def hear(self, sound: Sound) -> None:
        for link in self._links:
            link.offer_sound(sound)

    def finish(self) -> None:
        for link in self._links:
            link.end()
        deadline = time.perf_counter() + self.parting
        for link in self._links:
            link.join(max(deadline - time.perf_counter(), 0))
        if self._video:
            with suppress(av.FFmpegError):
                self._video.close()
        if self._must_arrive and self._video and not any(link.has_arrived for link in self._links):
            link = self._links[0]
            raise OutputError(link.outages.problem or f"nothing has reached {link.address.name}")

    def close(self) -> None:
        for link in self._links:
            link.close()

    def _encode(
        self, picture: OutputFrame, seconds: float, sound: SoundForm | None, is_new: bool
    ) -> None:
        if self._video is None or is_new:
            if self._video:
                self._video.close()
            self._video = VideoEncoder(self._medium, picture, _TICK, self._video)
            self._origin, self._is_announced = seconds, False
        as_key = sum(link.take_request_for_key_frame() for link in self._links) > 0
        packets = self._video.encode(picture, seconds - self._origin, as_key=as_key)
        for link in self._links if packets else []:
            if not self._is_announced:
                link.announce(self._video.template, packets[0], sound, self._origin)
            link.offer(packets)
        self._is_announced |= bool(packets)


def _checked(url: str) -> Address:
    address = Address(url) if "://" in url else None
    if address is None or not (address.is_rtsp or address.is_rtmp):
        raise ArgumentError(
            "a push needs an rtsp:// or rtmp:// URL. For any other protocol, push to a server "
            "such as MediaMTX, which bridges it"
        )
    return address

"""Keeps up the connection to one server, on a thread of its own."""

import logging
import threading
import time
from contextlib import suppress
from typing import NamedTuple

from av.stream import Stream

from acutance._mailbox import Mailbox
from acutance.files import (
    Coded,
    Destination,
    NetworkError,
    Piece,
    Publisher,
    Sound,
    SoundEncoder,
    SoundForm,
    SoundTrack,
    described_tracks,
)
from acutance.live._address import Address
from acutance.live._outages import FIRST_RETRY, LONGEST_RETRY, Outages

_log = logging.getLogger("acutance")

_TIMEOUT = 10.0
_STALE = 2.0  # seconds: what has waited so long is skipped
_MOST_WAITING = 2048
_POLL = 1.0


class _Programme(NamedTuple):
    """What a server is told as it connects, so another needs a new connection."""

    tracks: bytes
    sound: SoundEncoder | None
    origin: float  # the stream's time at which the video's timestamps start


class _Waiting(NamedTuple):
    programme: _Programme
    item: Coded | Piece
    since: float


class Link(threading.Thread):
    """What is offered while the server is away or slow is dropped, so an offer never waits."""

    def __init__(self, address: Address, transport: str | None) -> None:
        super().__init__(name="acutance-push", daemon=True)
        self.address = address
        self.outages = Outages(address.name)
        self.has_arrived = False
        options = address.socket_options(_TIMEOUT)
        if address.is_rtsp:
            options["rtsp_transport"] = transport or "tcp"
        else:
            options |= {"tcp_nodelay": "1", "flvflags": "no_duration_filesize"}
        self._destination = Destination(address.url, "rtsp" if address.is_rtsp else "flv", options)
        self._publisher = Publisher(_TIMEOUT)
        self._waiting: Mailbox[_Waiting] = Mailbox()
        self._offered: _Programme | None = None
        self._wants_key_frame = False
        self._is_closed = False

        self._connected: _Programme | None = None
        self._retry, self._retry_at, self._connected_at = FIRST_RETRY, 0.0, 0.0
        self._is_skipping = True
        self._first_dts: int | None = None  # each connection's times start at zero
        self._sound: SoundTrack | None = None
        self.start()

    def announce(self, video: Stream, first: Coded, form: SoundForm | None, origin: float) -> None:
        if self._offered and self._offered.sound:
            self._offered.sound.close()
        sound = form and SoundEncoder(form, self._destination.muxer)
        templates, packets = [video], [first]
        if sound:
            templates.append(sound.template)
            packets += SoundTrack(sound, 0).place(sound.silence)
        self._offered = _Programme(described_tracks(templates, packets), sound, origin)

    def offer(self, items: list[Coded] | list[Piece]) -> None:
        for item in items:
            assert self._offered is not None
            waiting = _Waiting(self._offered, item, time.monotonic())
            self._waiting.put(waiting, room=_MOST_WAITING, drop=True)

    def offer_sound(self, sound: Sound) -> None:
        if self._offered and self._offered.sound:
            self.offer(self._offered.sound.pieces(sound))

    def take_request_for_key_frame(self) -> bool:
        wanted, self._wants_key_frame = self._wants_key_frame, False
        return wanted

    def end(self) -> None:
        """It hangs up once it has caught up."""
        self._waiting.finish()

    def close(self) -> None:
        self._is_closed = True
        self._waiting.discard()
        self._publisher.close()

    def run(self) -> None:
        while not self._waiting.exhausted:
            try:
                if waiting := self._waiting.take(_POLL):
                    self._handle(waiting)
            except NetworkError as error:
                self._lose(error)
        with suppress(NetworkError):
            self._publisher.hang_up()

    def _handle(self, waiting: _Waiting) -> None:
        programme, item, since = waiting
        if programme is not self._connected:
            if since < self._retry_at:
                return
            self._connect(programme)
        if time.monotonic() - since > _STALE:
            self._is_skipping = True
        elif isinstance(item, Coded):
            self._send_picture(item, programme)
        elif self._sound and not self._is_skipping and (packets := self._sound.place(item)):
            self._publisher.send(packets)

    def _connect(self, programme: _Programme) -> None:
        self._connected, self._first_dts, self._sound, self._is_skipping = None, None, None, True
        self._publisher.connect(self._destination, programme.tracks)
        self._connected, self._connected_at = programme, time.monotonic()

    def _send_picture(self, coded: Coded, programme: _Programme) -> None:
        self._wants_key_frame = self._is_skipping = self._is_skipping and not coded.is_key
        if self._is_skipping:
            return
        if self._first_dts is None:
            self._first_dts = coded.dts
            origin = programme.origin + float(coded.dts * coded.tick)
            self._sound = SoundTrack(programme.sound, origin) if programme.sound else None
        shift = self._first_dts
        self._publisher.send([coded._replace(pts=coded.pts - shift, dts=coded.dts - shift)])
        if not self.has_arrived and self.outages.problem is None:
            _log.info("Pushing to %s", self.address.name)
        self.has_arrived = True
        self.outages.flowing()

    def _lose(self, error: NetworkError) -> None:
        now = time.monotonic()
        had_lasted = self._connected is not None and now - self._connected_at > LONGEST_RETRY
        self._retry = FIRST_RETRY if had_lasted else min(2 * self._retry, LONGEST_RETRY)
        self._connected, self._retry_at = None, now + self._retry
        if not self._is_closed:
            self.outages.lost(
                f"cannot push to {self.address.name}: {self.address.explained(error)}"
            )

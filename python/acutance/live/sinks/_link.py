"""Keeps up the connection to one server, on a thread of its own."""

import logging
import math
import threading
import time
from contextlib import suppress
from typing import NamedTuple

from av.stream import Stream

from acutance._mailbox import Mailbox
from acutance.live._address import Address
from acutance.live._outages import LONGEST_RETRY, Outages
from acutance.live.sinks._session import Programme, Session
from acutance.live.streaming._packets import CodedPacket
from acutance.live.streaming._publisher import Destination, Publisher, described_tracks
from acutance.live.streaming._sound import SoundEncoder, SoundPacket, SoundTrack
from acutance.media.trust import Trust
from acutance.media.video.ffmpeg import NetworkError
from acutance.media.video.reading.sound import Sound, SoundForm

_log = logging.getLogger("acutance")

_TIMEOUT = 10.0
_STALE = 2.0  # seconds: what has waited so long is skipped
_MOST_WAITING = 2048
_POLL = 1.0


class _Waiting(NamedTuple):
    programme: Programme
    item: CodedPacket | SoundPacket
    since: float


class Link(threading.Thread):
    """What is offered while the server is away or slow is dropped, so an offer never waits."""

    def __init__(self, address: Address, transport: str | None, trust: Trust) -> None:
        super().__init__(name="acutance-push", daemon=True)
        self.address = address
        self.outages = Outages(address.name)
        self.has_arrived = False
        options = address.socket_options(_TIMEOUT) | trust.for_ffmpeg()
        if address.is_rtsp:
            options["rtsp_transport"] = transport or "tcp"
        else:
            options |= {"tcp_nodelay": "1", "flvflags": "no_duration_filesize"}
        self._destination = Destination(address.url, "rtsp" if address.is_rtsp else "flv", options)
        self._publisher = Publisher(_TIMEOUT)
        self._waiting: Mailbox[_Waiting] = Mailbox()
        self._offered: Programme | None = None
        self._wants_key_frame = False
        self._is_closed = False

        self._session: Session | None = None
        self._retry_at = 0.0
        self.start()

    def announce(
        self, video: Stream, first: CodedPacket, form: SoundForm | None, origin: float
    ) -> None:
        if self._offered and self._offered.sound:
            self._offered.sound.close()
        sound = form and SoundEncoder(form, self._destination.muxer)
        templates, packets = [video], [first]
        if sound:
            templates.append(sound.template)
            packets += SoundTrack(sound, 0).place(sound.silence)
        self._offered = Programme(described_tracks(templates, packets), sound, origin)

    def offer(self, items: list[CodedPacket] | list[SoundPacket]) -> None:
        for item in items:
            assert self._offered is not None
            waiting = _Waiting(self._offered, item, time.perf_counter())
            self._waiting.put(waiting, room=_MOST_WAITING, drop=True)

    def offer_sound(self, sound: Sound) -> None:
        if self._offered and self._offered.sound:
            self.offer(self._offered.sound.packets(sound))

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
            due = self._session.queue.next_due if self._session else math.inf
            try:
                if waiting := self._waiting.take(min(due - time.perf_counter(), _POLL)):
                    self._add(*waiting)
                self._send(math.inf if self._waiting.exhausted else time.perf_counter())
            except NetworkError as error:
                self._lose(error)
        with suppress(NetworkError):
            self._publisher.hang_up()

    def _add(self, programme: Programme, item: CodedPacket | SoundPacket, since: float) -> None:
        if self._session is None or self._session.programme is not programme:
            if since < self._retry_at:
                return
            self._session = None
            self._publisher.connect(self._destination, programme.tracks)
            self._session = Session(programme, self._destination.muxer)
        if time.perf_counter() - since > _STALE:
            self._session.is_skipping = True
        else:
            self._session.add(item, since)
            self._wants_key_frame = self._session.is_skipping

    def _send(self, due_by: float) -> None:
        if self._session and (packets := self._session.due_by(due_by)):
            self._publisher.send(packets)
            if not self.has_arrived and self.outages.problem is None:
                _log.info("Pushing to %s", self.address.name)
            self.has_arrived = True
            self.outages.flowing()

    def _lose(self, error: NetworkError) -> None:
        now = time.perf_counter()
        had_lasted = self._session is not None and now - self._session.began > LONGEST_RETRY
        self._session, self._retry_at = None, now + self.outages.backoff(had_worked=had_lasted)
        if not self._is_closed:
            cause = self.address.explained(error)
            self.outages.lost(f"cannot push to {self.address.name}: {cause}")

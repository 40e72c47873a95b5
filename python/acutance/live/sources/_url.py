"""A URL as a source: a camera, a playlist, a snapshot to poll, or a file."""

import gc
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from itertools import chain, count

import av

from acutance._errors import FileError, SourceError
from acutance.live._address import Address
from acutance.live._pacing import Playout
from acutance.live.sources._base import Connection, Request, Source, known_rate
from acutance.live.sources._capture import Capture
from acutance.live.sources._decoded import Decoding
from acutance.live.sources._playlist import Progress
from acutance.live.sources._read_ahead import ReadAhead
from acutance.media.trust import Trust
from acutance.media.video.ffmpeg import NetworkError
from acutance.media.video.reading.base import Packet
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.reading.sound import Sound
from acutance.media.video.reading.timeline import on_one_clock
from acutance.media.video.reading.url import UrlInput

Items = Iterator[Capture | Sound | None]

# FFmpeg's own deadlines come just after ours: they only free a reader that was abandoned.
_GRACE = 0.3
_LONGEST_SEGMENT = 20.0
_POLLING_RATE = 5.0
_POLLS_A_COLLECTION = 16  # each leaves its decoder in a cycle of PyAV's
_END_TOLERANCE = 0.5
_LARGEST_DATAGRAM_BUFFER = 4 << 20  # the system grants what it allows
_DEAF = 1.0  # seconds: see `_polled`


class Url(Source):
    reopens = True

    def __init__(self, address: Address, request: Request) -> None:
        super().__init__(address.name, request)
        self._address = address
        self._progress = Progress()
        options = address.socket_options(self.opening_timeout + _GRACE)
        if address.is_rtsp:
            transport = request.transport
            options |= {"rtsp_transport": transport} if transport else {"rtsp_flags": "prefer_tcp"}
            options["buffer_size"] = str(_LARGEST_DATAGRAM_BUFFER)
        self._input = UrlInput(address.url, self.name, options, request.trust or Trust())

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        with self._explaining(), ExitStack() as stack:
            video = stack.enter_context(self._opened())
            decoding = Decoding(video, self.name, self.demand)
            self.left_out = decoding.left_out
            if video.is_still:
                yield self._as_snapshots(video, decoding, stack)
            elif video.live:
                yield self._as_camera(video, decoding, stack)
            else:
                items = decoding.items(stack.enter_context(closing(video.read([]))))
                captures = self._to_the_end(video, items)
                yield Connection(captures, False, _rate_of(video), video.codec, decoding.sound)

    def _as_camera(self, video: ContainerInput, decoding: Decoding, stack: ExitStack) -> Connection:
        is_playlist = video.container.format.name == "hls"
        demuxed: Iterable[Packet] = video.container.demux()
        if is_playlist:
            demuxed = self._progress.new_among(demuxed)
        elif sound := video.sound_track():
            demuxed = on_one_clock(demuxed, video.track.index, sound.index, 1 / video.rate)
        packets = video.packets([], demuxed)
        playout = Playout(always_bursts=is_playlist, timed=video.is_timed)
        ahead = ReadAhead(packets, video.track.index, self.demand, playout, timed=video.is_timed)
        stack.enter_context(closing(ahead))
        items = decoding.items(stack.enter_context(closing(video.decoded(ahead, []))))

        def captures() -> Items:
            for item in items:
                if isinstance(item, Capture):
                    item.skipped_before = ahead.take_skipped()
                    item.timestamp = item.timestamp if video.is_timed else ahead.timestamp
                    if decoding.frames <= self._progress.repeats:
                        continue
                yield item
            raise SourceError(f"{self.name} stopped sending video")

        return Connection(
            captures(),
            True,
            _rate_of(video) if video.is_timed else None,
            video.codec,
            decoding.sound,
            playout,
            patience=_LONGEST_SEGMENT if is_playlist and not self.request.timeout else 0,
            keeps_its_clock=is_playlist,
        )

    def _as_snapshots(
        self, first: ContainerInput, decoding: Decoding, stack: ExitStack
    ) -> Connection:
        rate = self.request.fps or _POLLING_RATE
        captures = chain(self._pictures_in(first, decoding), self._polled(stack, 1 / rate))
        return Connection(captures, True, rate, first.codec, patience=1 / rate)

    def _polled(self, stack: ExitStack, period: float) -> Items:
        stack.close()
        due = time.perf_counter()
        for polls in count(1):
            if polls % _POLLS_A_COLLECTION == 0:
                gc.collect()
            due = max(due + period, time.perf_counter())
            while (wait := due - time.perf_counter()) > 0:
                time.sleep(min(wait, _DEAF))
                yield None  # a closed stream must not ask again
            with self._opened() as video:
                yield from self._pictures_in(video, Decoding(video, self.name, self.demand))

    def _pictures_in(self, video: ContainerInput, decoding: Decoding) -> Items:
        """Usually one. Some cameras send JPEG after JPEG, with nothing in between."""
        with closing(video.read([])) as items:
            for item in decoding.items(items):
                if isinstance(item, Capture):
                    item.timestamp = None
                    yield item

    def _to_the_end(self, video: ContainerInput, items: Items) -> Items:
        frames, times = 0, [0.0, 0.0]
        try:
            for item in items:
                if isinstance(item, Capture):
                    times[min(frames, 1)] = item.timestamp or 0
                    frames += 1
                yield item
        except FileError:
            is_whole = False
        else:
            # At a variable rate only one of the two measures is exact, so both must fall short.
            rate = float(video.rate)
            reached = max(frames, (times[1] - times[0]) * rate + 1)
            is_whole = frames > 0 and video.track.frames - reached <= _END_TOLERANCE * max(rate, 2)
        if not is_whole:
            stated = f" of {video.stated_frames}" if video.stated_frames else ""
            raise SourceError(f"{self.name} broke off after {frames}{stated} frames")

    def _opened(self) -> AbstractContextManager[ContainerInput]:
        return self._input.opened((self.opening_timeout + _GRACE, self.timeout + _LONGEST_SEGMENT))

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """FFmpeg's errors quote the URL, so none may stay as a cause."""
        try:
            yield
        except NetworkError as error:
            raise SourceError(
                f"cannot open {self.name}: {self._address.explained(error)}"
            ) from None
        except FileError as error:
            is_lost = isinstance(error.__cause__, av.FFmpegError)
            raise SourceError(
                f"{self.name} stopped sending video" if is_lost else str(error)
            ) from None


def _rate_of(video: ContainerInput) -> float | None:
    return known_rate(float(video.rate)) if video.states_rate else None

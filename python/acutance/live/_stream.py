"""Sharpened frames from a source."""

import logging
import os
import threading
import time
import weakref
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Never, Self

from acutance._arguments import refuse_options
from acutance._sizing import Sizing
from acutance.filters import (
    DEFAULT_FILTER,
    Channels,
    Continuity,
    Effort,
    Filter,
    Measured,
    Sharpener,
    as_filter,
    for_deinterlaced,
    for_video,
)
from acutance.live._effort import Governor, effort_in, has_open_effort
from acutance.live._feed import Arrival, Feed
from acutance.live._frame import Frame, Pictures
from acutance.live._ranging import RangeFollower
from acutance.live._stats import Meter, Stats
from acutance.live.sources._base import Mode, Request, Transport
from acutance.live.sources._capture import AnySharpener, Capture
from acutance.live.sources._choose import SourceLike, choose_source
from acutance.media.encoding import Encoding
from acutance.media.ranges import SampleRange
from acutance.media.report import APART
from acutance.media.scan import Fields

_log = logging.getLogger("acutance")

# Waits are cut into these, for Ctrl-C on Windows and for an event loop that is shutting down.
_POLL = 0.2
STREAM_OPTIONS = (
    *("size", "fps", "live", "timeout", "reconnect", "channels", "threads"),
    *("transport", "camera_format", "controls", "ca_file", "insecure", "bits", "range"),
    *("scale", "fit", "fields"),
)


@dataclass
class _Scan:
    """Progressive frames and interlaced ones are two videos, though one source may give both."""

    kind: Hashable
    sharpener: AnySharpener
    continuity: Continuity
    stretch: int


class Stream:
    """An iterator of `Frame`s, for `for` or `async for`. Make one with `acutance.stream`.

    Iteration stops when the source ends or the stream is closed, and raises `SourceError` when
    the source fails for good.
    """

    def __init__(
        self,
        feed: Feed,
        filter: Filter | str,
        *,
        channels: Channels | None = None,
        threads: int | None = None,
        sample_range: SampleRange | None = None,
        sizing: Sizing | None = None,
    ) -> None:
        self._feed, self._sizing = feed, sizing
        self._channels, self._threads = channels, threads
        self._filter = as_filter(filter)
        self._governor = Governor()
        self._applied = self._as_applied()
        self._sharpener: AnySharpener = Sharpener(
            self._applied, channels=channels or "luma", threads=threads
        )
        self._scans: dict[bool, _Scan] = {}
        self._ranging = RangeFollower(sample_range)
        self._changing = threading.Lock()
        self._meter = Meter()
        self._finalizer = weakref.finalize(self, feed.close)

    @property
    def filter(self) -> Filter:
        """Set it at any time, from any thread; the next frame has the new one.

        What has been measured stays.
        """
        return self._filter

    @filter.setter
    def filter(self, filter: Filter | str) -> None:
        with self._changing:
            self._filter = as_filter(filter)
            self._apply()

    @property
    def effort(self) -> Effort | None:
        """The effort that `Auto` is running at, or None if the filter has no `Auto`.

        Where it was left out, a live stream takes "normal" if that keeps up, and otherwise "low".
        """
        return effort_in(self._applied)

    @property
    def measured(self) -> Measured | None:
        """As for `Sharpener`. A reconnection, a long gap or a seek starts the measuring anew."""
        return self._sharpener.measured

    @property
    def stats(self) -> Stats:
        """The counters as they stand now."""
        return self._meter.read(self._feed.outages.reconnections)

    @property
    def mode(self) -> Mode | None:
        """The size, rate and format that the source really gives. None before its first frame."""
        return self._feed.mode

    @property
    def controls(self) -> dict[str, float | str]:
        """The values that the camera granted for the `controls` that were asked for."""
        return dict(self._feed.source.controls)

    @property
    def live(self) -> bool:
        """Whether frames that the caller is too slow for are dropped."""
        return self._feed.live

    def close(self) -> None:
        """Releases the source. Any thread may call it; it returns within a second."""
        self._finalizer()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Frame:
        self._feed.source.demand.sound = False
        while not self._feed.arrivals.exhausted:
            asked = time.perf_counter()
            if (arrival := self._feed.arrivals.take(_POLL)) is not None:
                return self._frame_of(arrival, asked)
        raise StopIteration

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        import asyncio

        await asyncio.to_thread(self.close)

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Frame:
        import asyncio

        self._feed.source.demand.sound = False
        arrivals = self._feed.arrivals
        while not arrivals.exhausted:
            asked = time.perf_counter()
            if (arrival := arrivals.take(0)) is None:
                await asyncio.to_thread(arrivals.wait, _POLL)
                continue
            try:
                pictures = await asyncio.to_thread(self._sharpened, arrival)
            except asyncio.CancelledError:
                arrivals.give_back(arrival, drop=self.live)
                raise
            return self._delivered(arrival, pictures, asked)
        raise StopAsyncIteration

    def _frame_of(self, arrival: Arrival, asked: float) -> Frame:
        return self._delivered(arrival, self._sharpened(arrival), asked)

    def _unfiltered(self, arrival: Arrival, asked: float) -> Frame:
        capture = self._prepared(arrival).unfiltered(self._sizing)
        return self._delivered(arrival, Pictures(capture, capture, None), asked)

    def _prepared(self, arrival: Arrival) -> Capture:
        capture = arrival.capture.prepared(self._channels)
        capture.find_span(self._ranging)
        return capture

    def _sharpened(self, arrival: Arrival) -> Pictures:
        """Doing this on demand, and not as frames arrive, spends nothing on dropped ones."""
        before = self._prepared(arrival)
        with self._changing:
            scan, sizing = self._scan_for(before, arrival), self._sizing
            self._sharpener = scan.sharpener
        # Where no frame is dropped, the time that one arrives says nothing of the video.
        is_timed = self.live or arrival.capture.timestamp is not None
        has_gap = is_timed and scan.continuity.breaks_at(arrival.time)
        if has_gap or arrival.stretch != scan.stretch:
            scan.stretch = arrival.stretch
            scan.sharpener.reset()
        started = time.perf_counter()
        after = before.sharpened(scan.sharpener)
        if self.live and has_open_effort(self._filter):
            self._govern(arrival, time.perf_counter() - started)
        if sizing and sizing.box and after.size != before.size:
            after = after.with_square_pixels()
        return Pictures(before, after, sizing)

    def _scan_for(self, capture: Capture, arrival: Arrival) -> _Scan:
        scan = self._scans.get(capture.is_interlaced)
        size = capture.size_for(self._sizing)
        kind = capture.kind, self._sizing and (capture.size, size)
        if scan is None or scan.kind != kind:
            self._apply()  # its first frame tells whether a source is deinterlaced
            is_apart = self._channels is None and capture.may_be_measurements
            if is_apart and not self._scans:
                _log.info("Note: %s", APART)
            channels = "all" if is_apart else self._channels or "luma"
            sharpener = capture.new_sharpener(self._applied, channels, self._threads, size)
            scan = _Scan(kind, sharpener, Continuity(self._feed.rate), arrival.stretch)
            self._scans[capture.is_interlaced] = scan
        return scan

    def _govern(self, arrival: Arrival, cost: float) -> None:
        with self._changing:
            before = self._governor.effort
            self._governor.count((self.mode, self._sizing), arrival.number, arrival.clock, cost)
            if self._governor.effort != before:
                self._apply()

    def _resize(self, sizing: Sizing | None) -> None:
        self._feed.deinterlace()
        with self._changing:
            self._sizing = sizing

    def _lower_effort(self) -> bool:
        """Whether it could."""
        with self._changing:
            before = self._applied
            if has_open_effort(self._filter):
                self._governor.step_down("auto cannot keep up with the recording at effort=normal")
                self._apply()
            return self._applied != before

    def _as_applied(self) -> Filter:
        filter = for_video(self._filter) if self._feed.source.is_video else self._filter
        return self._governor.applied(
            for_deinterlaced(filter) if self._feed.splits_fields else filter
        )

    def _apply(self) -> None:
        self._applied = self._as_applied()
        for sharpener in self._sharpener, *(each.sharpener for each in self._scans.values()):
            sharpener.filter = self._applied

    def _delivered(self, arrival: Arrival, pictures: Pictures, asked: float) -> Frame:
        # A file's frame was read ahead, and is no older for having waited.
        since = arrival.clock if self.live else max(arrival.clock, asked)
        self._meter.count(arrival.number, since, time.perf_counter())
        return Frame(pictures, arrival.number, arrival.time, arrival.sound)


def stream(
    source: SourceLike,
    filter: Filter | str = DEFAULT_FILTER,
    *,
    size: tuple[int, int] | None = None,
    fps: float | None = None,
    live: bool | None = None,
    timeout: float | None = None,
    reconnect: bool = True,
    channels: Channels | None = None,
    threads: int | None = None,
    transport: Transport | None = None,
    camera_format: str | None = None,
    controls: Mapping[str, float | str] | None = None,
    ca_file: str | os.PathLike[str] | None = None,
    insecure: bool = False,
    bits: int | None = None,
    range: tuple[float, float] | str | None = None,
    scale: float = 1,
    fit: str | None = None,
    fields: Fields | None = None,
    **misspelt: Never,
) -> Stream:
    """Opens a source and sharpens its frames.

    Args:
        source: A camera's index or device path, a URL, a video file, an open `cv2.VideoCapture`
            (which stays the caller's to release), "picamera", "demo", "-" for YUV4MPEG2 on
            standard input, or an iterable of arrays.
        size: The (width, height) to ask a camera for. `Stream.mode` has what it granted.
        fps: The rate to ask it for, or to poll a snapshot's URL at.
        live: Whether to skip to the newest frame. By default cameras, "demo" and URLs of unknown
            length do. A live file plays in real time.
        timeout: Seconds without a frame after which a source counts as lost; opening gets twice
            as long. By default 5 for cameras and URLs, 30 for files and captures, and none for
            iterables.
        reconnect: Whether a lost camera or live URL is reopened until it comes back, with a
            warning on the "acutance" logger. If not, the loss raises `SourceError`.
        channels: As for `Sharpener`. By default "luma", but "all" for a file's or a URL's deep RGB
            that states no colour space.
        threads: As for `Sharpener`.
        transport: For RTSP. By default "tcp", or "udp" if the server takes only that.
        camera_format: The format to ask a camera for, such as "MJPG" or "Y16".
        controls: A local camera's settings, such as `{"exposure": 100, "focus": "auto"}`.
            `acutance.cameras` lists them, and `Stream.controls` has what was granted.
        ca_file: A PEM file of the certificates to trust, in place of the system's authorities.
        insecure: Whether to accept any certificate, with which anyone on the way can pose as the
            server and take the password.
        bits, range: Black and white in grey or RGB, as for `process`. By default they are found
            in a 16-bit source, and follow its scene; an iterable's arrays are taken as they are.
        scale, fit: As for `Sharpener`; `fit` also makes the pixels square. Interlaced frames are
            first deinterlaced, with a frame for each field.
        fields: "top" or "bottom" for interlaced frames whose first field that is, or "none". By
            default their marks count, and unmarked fields are found by their look.

    Returns:
        An iterator of frames. Use it in a `with` block, so that the source is released.

    Raises:
        SourceError: The source did not open, or gave no first frame.
        ValueError, TypeError: The source, the filter or an option cannot be used.

    >>> with stream("demo", size=(320, 180)) as frames:
    ...     next(frames).image.shape
    (180, 320, 3)
    """
    refuse_options(misspelt, STREAM_OPTIONS)
    levels: dict[str, Any] = {"bits": bits, "range": range}
    encoding, trust = Encoding(scale=scale, fit=fit, fields=fields, **levels), None
    if ca_file is not None or insecure:
        from acutance.media.trust import Trust

        trust = Trust.checked(ca_file, insecure)
    request = Request.checked(size, fps, timeout, transport, camera_format, controls, trust)
    chosen = choose_source(source, request)
    feed = Feed(
        chosen, live=None if live is None else bool(live), reconnect=reconnect, encoding=encoding
    )
    frames = Stream(
        feed,
        filter,
        channels=channels,
        threads=threads,
        sample_range=encoding.sample_range,
        sizing=encoding.sizing,
    )
    try:
        feed.start()
    except BaseException:
        frames.close()
        raise
    return frames

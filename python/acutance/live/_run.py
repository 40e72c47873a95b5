"""Runs a stream into any number of sinks."""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from acutance._errors import SourceError
from acutance.live._controls import Controls
from acutance.live._feed import Arrival
from acutance.live._frame import TIME_ROUNDING, Frame
from acutance.live._overload import Overload
from acutance.live._pacing import Pacer
from acutance.live._sink_thread import SinkThread
from acutance.live._stream import Stream
from acutance.live.sinks._base import Sink

if TYPE_CHECKING:
    from acutance.media.video.reading.sound import Sound

_log = logging.getLogger("acutance")

# After Ctrl-C: for working off a backlog, and then for completing the output.
_CATCHING_UP = 0.3
_FINISHING = 0.5
_POLL = 0.2
_LATEST_SOUND = 1.0  # seconds behind its picture, as a file may interleave them


def run(
    frames: Stream,
    sinks: Sequence[Sink],
    *,
    limit: int | None = None,
    duration: float | None = None,
) -> None:
    """Until the source ends, a sink stops or fails, or `limit` frames or `duration` are over."""
    controls = Controls(frames, may_resize=all(sink.takes_any_size for sink in sinks))
    demand = frames._feed.source.demand
    demand.sound = any(sink.sound_lead is not None for sink in sinks)
    demand.is_recorded = any(sink.wants_every_frame for sink in sinks)
    sink_threads = [SinkThread(sink, controls) for sink in sinks]
    distributor = _Distributor(controls, sink_threads)
    for thread in sink_threads:
        thread.start()
    try:
        try:
            distributor.run(limit or math.inf, duration or math.inf)
        except Exception:
            _wind_down(frames, sink_threads)
            raise
        _wind_down(frames, sink_threads)
    except KeyboardInterrupt:
        distributor.save_backlog()
        _hurry(frames, sink_threads)
        raise
    finally:
        if distributor.overload.unfiltered:
            _log.warning("%d frames were recorded unfiltered", distributor.overload.unfiltered)
        for thread in sink_threads:
            if thread.missed:
                _log.warning("%s skipped %d frames", thread.sink.name, thread.missed)
    for thread in sink_threads:
        if thread.error is not None:
            raise thread.error


class _Distributor:
    def __init__(self, controls: Controls, sink_threads: list[SinkThread]) -> None:
        self._controls, self._sink_threads = controls, sink_threads
        self._frames, self._feed = controls.frames, controls.frames._feed
        self._heard = -math.inf
        self._burst = 0  # the most frames that have been handed on at once
        self._pacer = Pacer()
        self._recorders = [each for each in sink_threads if each.sink.wants_every_frame]
        self._viewers = [each for each in sink_threads if not each.sink.wants_every_frame]
        self.overload = Overload(self._frames)

    def run(self, limit: float, duration: float) -> None:
        end = over_at = math.inf  # by the stream's clock, and by ours in case the source is away
        count = 0
        self._feed.send_sound_to(self._pass_on)
        while not self._feed.arrivals.exhausted and time.perf_counter() < over_at:
            asked = time.perf_counter()
            if (arrival := self._feed.arrivals.take(_POLL)) is None:
                continue
            end = min(end, arrival.time + duration - TIME_ROUNDING)
            if arrival.time >= end:
                return self._await_sound(end)
            if self._is_overloaded_at(arrival):
                self._hand_out_unfiltered(arrival, asked)
            else:
                self._hand_out(self._frames._frame_of(arrival, asked))
            if self._frames.live:
                over_at = time.perf_counter() + end - arrival.time + _POLL
            if (count := count + 1) >= limit:
                return self._await_sound(arrival.time + 1 / self._controls.nominal_rate)
        if not self._frames.live and not self._controls.stopped.is_set():
            self._end_sound_at(math.inf)
        return None

    def save_backlog(self) -> None:
        """When there is no more time to filter it."""
        for _ in range(self._feed.arrivals.waiting if self._recorders and self._frames.live else 0):
            if arrival := self._feed.arrivals.take(0):
                self._record_unfiltered(arrival, time.perf_counter())

    def _is_overloaded_at(self, arrival: Arrival) -> bool:
        if not (self._recorders and self._frames.live):
            return False
        is_behind = any(each.is_behind for each in self._recorders)
        period = float(1 / self._controls.nominal_rate)
        return self.overload.holds_at(arrival, is_encoder_behind=is_behind, period=period)

    def _hand_out(self, frame: Frame) -> None:
        # A file plays in real time for those who watch, and at full speed for a recording alone.
        if self._viewers and not self._frames.live:
            self._controls.stopped.wait(self._pacer.delay(frame.time))
        for thread in self._sink_threads:
            thread.offer(frame)

    def _hand_out_unfiltered(self, arrival: Arrival, asked: float) -> None:
        """Viewers still get the newest frame, filtered."""
        self._record_unfiltered(arrival, asked)
        if self._viewers and not self._feed.arrivals.waiting:
            started = time.perf_counter()
            pictures = self._frames._sharpened(arrival)
            self.overload.cost = time.perf_counter() - started
            for thread in self._viewers:
                thread.offer(Frame(pictures, arrival.number, arrival.time, arrival.sound))

    def _record_unfiltered(self, arrival: Arrival, asked: float) -> None:
        frame = self._frames._unfiltered(arrival, asked)
        self._burst = max(self._burst, self._feed.arrivals.waiting)
        for thread in self._recorders:
            thread.offer(frame, extra_room=self._burst)

    def _pass_on(self, sound: "Sound") -> None:
        self._heard = sound.time
        for thread in self._sink_threads:
            thread.offer_sound(sound)

    def _await_sound(self, end: float) -> None:
        self._end_sound_at(end)
        with suppress(SourceError):  # all that was asked for has come
            while self._feed.source.demand.sound and self._feed.has_sound and self._heard < end:
                arrival = self._feed.arrivals.take(_POLL)
                if arrival is None or arrival.time > end + _LATEST_SOUND:
                    break

    def _end_sound_at(self, end: float) -> None:
        for thread in self._sink_threads:
            thread.sound_ends_at = end


def _wind_down(frames: Stream, sink_threads: list[SinkThread]) -> None:
    for thread in sink_threads:
        thread.end()
    frames.close()
    for thread in sink_threads:
        if thread.sink.wants_every_frame:
            while not thread.done.wait(_POLL):
                pass
        else:
            thread.done.wait(thread.sink.parting + _FINISHING)


def _hurry(frames: Stream, sink_threads: list[SinkThread]) -> None:
    started = time.perf_counter()

    def wait_until(seconds: float) -> None:
        for thread in sink_threads:
            thread.done.wait(max(started + seconds - time.perf_counter(), 0))

    for thread in sink_threads:
        thread.end()
    frames.close()
    wait_until(_CATCHING_UP)
    for thread in sink_threads:
        thread.cut_short()
    wait_until(_CATCHING_UP + _FINISHING)

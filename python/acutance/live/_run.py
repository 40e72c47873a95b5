"""Runs a stream into any number of sinks."""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from acutance._errors import SourceError
from acutance.live._controls import Controls
from acutance.live._outlet import Outlet
from acutance.live._pacing import Pacer
from acutance.live._stream import Stream
from acutance.live.sinks._base import Sink

if TYPE_CHECKING:
    from acutance.files import Sound

_log = logging.getLogger("acutance")

# After Ctrl-C: for working off a backlog, and then for completing the output.
_CATCHING_UP = 0.3
_FINISHING = 0.5
_POLL = 0.2
_ROUNDING = 0.001  # of timestamps
_LATEST_SOUND = 1.0  # seconds behind its picture, as a file may interleave them


def run(
    frames: Stream,
    sinks: Sequence[Sink],
    *,
    limit: int | None = None,
    duration: float | None = None,
) -> None:
    """Until the source ends, a sink stops or fails, or `limit` frames or `duration` are over."""
    controls = Controls(frames)
    demand = frames._feed.source.demand
    demand.sound = any(sink.sound_lead is not None for sink in sinks)
    demand.is_recorded = any(sink.wants_every_frame for sink in sinks)
    outlets = [Outlet(sink, controls) for sink in sinks]
    for outlet in outlets:
        outlet.start()
    try:
        try:
            _Distributor(controls, outlets).run(limit or math.inf, duration or math.inf)
        except Exception:
            _wind_down(frames, outlets)
            raise
        _wind_down(frames, outlets)
    except KeyboardInterrupt:
        _hurry(frames, outlets)
        raise
    finally:
        for outlet in outlets:
            if outlet.missed:
                _log.warning("%s skipped %d frames", outlet.sink.name, outlet.missed)
    for outlet in outlets:
        if outlet.error is not None:
            raise outlet.error


class _Distributor:
    def __init__(self, controls: Controls, outlets: list[Outlet]) -> None:
        self._controls, self._outlets = controls, outlets
        self._frames, self._feed = controls.frames, controls.frames._feed
        self._heard = -math.inf
        self._pacer = Pacer()
        # A file plays in real time for those who watch, and at full speed for a recording alone.
        self._is_watched = any(not outlet.sink.wants_every_frame for outlet in outlets)

    def run(self, limit: float, duration: float) -> None:
        end = over_at = math.inf  # by the stream's clock, and by ours in case the source is away
        count = 0
        self._feed.send_sound_to(self._pass_on)
        while not self._feed.arrivals.exhausted and time.perf_counter() < over_at:
            asked = time.perf_counter()
            if (arrival := self._feed.arrivals.take(_POLL)) is None:
                continue
            end = min(end, arrival.time + duration - _ROUNDING)
            if arrival.time >= end:
                return self._await_sound(end)
            frame = self._frames._frame_of(arrival, asked)
            if self._frames.live:
                over_at = time.perf_counter() + end - frame.time + _POLL
            elif self._is_watched:
                self._controls.stopped.wait(self._pacer.delay(frame.time))
            for outlet in self._outlets:
                outlet.offer(frame)
            if (count := count + 1) >= limit:
                return self._await_sound(frame.time + 1 / self._controls.nominal_rate)
        if not self._frames.live and not self._controls.stopped.is_set():
            self._end_sound_at(math.inf)
        return None

    def _pass_on(self, sound: "Sound") -> None:
        self._heard = sound.time
        for outlet in self._outlets:
            outlet.offer_sound(sound)

    def _await_sound(self, end: float) -> None:
        self._end_sound_at(end)
        with suppress(SourceError):  # all that was asked for has come
            while self._feed.source.demand.sound and self._feed.has_sound and self._heard < end:
                arrival = self._feed.arrivals.take(_POLL)
                if arrival is None or arrival.time > end + _LATEST_SOUND:
                    break

    def _end_sound_at(self, end: float) -> None:
        for outlet in self._outlets:
            outlet.sound_ends_at = end


def _wind_down(frames: Stream, outlets: list[Outlet]) -> None:
    for outlet in outlets:
        outlet.end()
    frames.close()
    for outlet in outlets:
        if outlet.sink.wants_every_frame:
            while not outlet.done.wait(_POLL):
                pass
        else:
            outlet.done.wait(outlet.sink.parting + _FINISHING)


def _hurry(frames: Stream, outlets: list[Outlet]) -> None:
    started = time.perf_counter()

    def wait_until(seconds: float) -> None:
        for outlet in outlets:
            outlet.done.wait(max(started + seconds - time.perf_counter(), 0))

    for outlet in outlets:
        outlet.end()
    frames.close()
    wait_until(_CATCHING_UP)
    for outlet in outlets:
        outlet.cut_short()
    wait_until(_CATCHING_UP + _FINISHING)

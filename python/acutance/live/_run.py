"""Runs a stream into any number of sinks."""

import logging
import sys
import time
from collections.abc import Sequence
from itertools import islice

from acutance.live._controls import Controls
from acutance.live._feed import Pacer
from acutance.live._outlet import Outlet
from acutance.live._stream import Stream
from acutance.live.sinks._base import Sink

_log = logging.getLogger("acutance")

# After Ctrl-C: for working off a backlog, and then for completing the output.
_CATCHING_UP = 0.3
_FINISHING = 0.5
_POLL = 0.2


def run(frames: Stream, sinks: Sequence[Sink], *, limit: int | None = None) -> None:
    """Until the source ends, a sink stops or fails, or `limit` frames are delivered."""
    controls = Controls(frames)
    outlets = [Outlet(sink, controls) for sink in sinks]
    for outlet in outlets:
        outlet.start()
    try:
        try:
            _distribute(controls, outlets, limit)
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


def _distribute(controls: Controls, outlets: list[Outlet], limit: int | None) -> None:
    # A file plays in real time for those who watch, and as fast as it can for a recording alone.
    watched = any(not outlet.sink.wants_every_frame for outlet in outlets)
    pacer = Pacer()
    for frame in islice(controls.frames, limit and min(limit, sys.maxsize)):
        if watched and not controls.frames.live:
            controls.stopped.wait(pacer.delay(frame.time))
        for outlet in outlets:
            outlet.offer(frame)


def _wind_down(frames: Stream, outlets: list[Outlet]) -> None:
    for outlet in outlets:
        outlet.end()
    frames.close()
    for outlet in outlets:
        if outlet.sink.wants_every_frame:
            while not outlet.done.wait(_POLL):
                pass
        else:
            outlet.done.wait(_FINISHING)


def _hurry(frames: Stream, outlets: list[Outlet]) -> None:
    started = time.monotonic()

    def wait_until(seconds: float) -> None:
        for outlet in outlets:
            outlet.done.wait(max(started + seconds - time.monotonic(), 0))

    for outlet in outlets:
        outlet.end()
    frames.close()
    wait_until(_CATCHING_UP)
    for outlet in outlets:
        outlet.cut_short()
    wait_until(_CATCHING_UP + _FINISHING)

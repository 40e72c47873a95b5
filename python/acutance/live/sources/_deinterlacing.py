"""Takes captures of any kind through a `Deinterlacer`."""

import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np

from acutance.live.sources._capture import Capture
from acutance.live.sources._decoded import Decoded
from acutance.media.scan import Scan
from acutance.media.video.deinterlacing import Deinterlacer, scanned_params
from acutance.media.video.frames import planes_of

_TICK = Fraction(1, 90_000)


class CaptureDeinterlacer:
    def __init__(self, scan: Scan, rate: Fraction) -> None:
        self.scan, self._rate = scan, rate
        self._deinterlacer: Deinterlacer | None = None
        self._latest: Capture | None = None
        self._follows_seek, self._skipped = False, 0  # for the next that it gives

    def __call__(self, capture: Capture | None) -> Iterator[Capture]:
        """None ends the video."""
        if capture is not None and self._deinterlacer and not self._goes_on_with(capture):
            yield from self(None)
        if capture is None:
            deinterlacer, self._deinterlacer = self._deinterlacer, None
            yield from map(self._capture_of, deinterlacer(None) if deinterlacer else ())
        elif isinstance(capture, Decoded):
            yield from self._through(capture, capture.frame, self.scan)
        else:
            yield from self._of_array(capture)

    def _goes_on_with(self, capture: Capture) -> bool:
        latest = self._latest
        assert latest is not None
        is_alike = (capture.kind, capture.signal) == (latest.kind, latest.signal)
        if is_alike and not isinstance(capture, Decoded):
            is_alike = (capture.pixels.shape, capture.pixels.dtype) == (
                latest.pixels.shape,
                latest.pixels.dtype,
            )
        return is_alike and not capture.follows_seek

    def _through(self, capture: Capture, frame: av.VideoFrame, scan: Scan) -> Iterator[Capture]:
        self._deinterlacer = self._deinterlacer or Deinterlacer(scan, self._rate)
        self._latest = capture
        self._follows_seek |= capture.follows_seek
        self._skipped += capture.skipped_before
        yield from map(self._capture_of, self._deinterlacer(frame))

    def _of_array(self, capture: Capture) -> Iterator[Capture]:
        """bwdif looks only up, down and through time, so any packed row can pass for grey."""
        fields, pixels = self.scan.fields or capture.signal.first_field, capture.pixels
        if self.scan.method is None or fields in (None, "none") or pixels.dtype.kind == "f":
            first_field = None if fields == "none" or self.scan.method else fields
            capture.signal = replace(capture.signal, first_field=first_field)
            yield capture
            return
        name = {1: "gray", 2: "gray16le"}[pixels.itemsize]
        rows = np.array(pixels, pixels.dtype.name, order="C").reshape(len(pixels), -1)
        frame = av.VideoFrame.from_ndarray(rows, "yuv420p" if capture.layout == "i420" else name)
        seconds = time.perf_counter() if capture.timestamp is None else capture.timestamp
        frame.time_base, frame.pts = _TICK, round(seconds / _TICK)
        yield from self._through(capture, frame, replace(self.scan, fields=fields))

    def _capture_of(self, frame: av.VideoFrame) -> Capture:
        like = self._latest
        assert like is not None
        capture: Capture
        if isinstance(like, Decoded):
            capture = like.with_frame(frame, scanned_params(like.params, self.scan))
        else:
            rows = frame.to_ndarray() if like.layout == "i420" else planes_of(frame)[0]
            capture = like.with_pixels(np.array(rows).reshape(like.pixels.shape))
            capture.signal = replace(like.signal, first_field=None)
        capture.timestamp = None if like.timestamp is None else frame.time
        capture.follows_seek, capture.skipped_before = self._follows_seek, self._skipped
        self._follows_seek, self._skipped = False, 0
        return capture

"""Marks the fields of one connection's frames, and deinterlaces those that are to be enlarged."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from acutance._imports import needs
from acutance.live.sources._base import Connection, Source
from acutance.live.sources._capture import Capture
from acutance.media.encoding import USUAL_RATE, Encoding
from acutance.media.scan import Scan
from acutance.media.video.cadence import MOST_LINES, CadenceFinder

if TYPE_CHECKING:
    from acutance.live.sources._deinterlacing import CaptureDeinterlacer
    from acutance.media.video.reading.sound import Sound

_log = logging.getLogger("acutance")

_TELLING_FRAMES = 12


class Scanner:
    """A file is looked at beforehand. A camera's fields are found as its picture starts to move."""

    def __init__(self, source: Source, encoding: Encoding) -> None:
        self.speed = Fraction(1)  # the frames that it gives for one
        self._source, self._encoding = source, encoding
        self._scan = Scan()
        self._told: list[str] = []
        self._finder: CadenceFinder | None = None
        self.deinterlaces = encoding.sizing is not None  # it may be set while frames flow

    def prepare(self) -> None:
        surveyed = self._source.scan(self._encoding)
        self._scan = surveyed or Scan.unseen(self._encoding.fields, deinterlaces=self.deinterlaces)
        if surveyed is None and self._encoding.fields is None and self._source.may_hide_fields:
            self._finder = CadenceFinder()

    def __call__(self, connection: Connection) -> Iterator["Capture | Sound | None"]:
        rate = Fraction(connection.fps or USUAL_RATE).limit_denominator(1001)
        deinterlacer: CaptureDeinterlacer | None = None
        for item in connection.captures:
            if not isinstance(item, Capture):
                yield item
                continue
            scan = self._scan_for(item)
            if deinterlacer is not None and deinterlacer.scan != scan:
                yield from deinterlacer(None)
                deinterlacer = None
            if deinterlacer is None and (scan.fields or (scan.method and item.is_interlaced)):
                deinterlacer = _deinterlacer_for(scan, rate)
            yield from deinterlacer(item) if deinterlacer else [item]
        yield from deinterlacer(None) if deinterlacer else ()

    def _scan_for(self, capture: Capture) -> Scan:
        scan = self._scan.settled_on(is_marked=capture.is_interlaced)
        if self.deinterlaces and scan.method is None and scan.fields != "none":
            scan = replace(scan, method="by frame")  # which keeps the rate that has been stated
        if self._finder is not None:
            scan = self._after_a_look(self._finder, capture, scan)
        if scan.notes != self._told:
            self._told = scan.notes
            for note in scan.notes:
                _log.info("Note: %s", note)
        self._scan, self.speed = scan, scan.speed
        return scan

    def _after_a_look(self, finder: CadenceFinder, capture: Capture, scan: Scan) -> Scan:
        """The rate has been stated by now, so fields that are found get no frames of their own."""
        if capture.is_interlaced or capture.size[1] > MOST_LINES or (luma := capture.luma) is None:
            self._finder = None
            return scan
        finder.add(luma)
        if finder.frames < _TELLING_FRAMES or (found := finder.cadence) is None:
            return scan
        self._finder = None
        if found.kind == "progressive":
            return scan
        return replace(scan, fields=found.first_field or "top", is_found=True)


def _deinterlacer_for(scan: Scan, rate: Fraction) -> "CaptureDeinterlacer":
    with needs("av", "working on a camera's fields"):
        from acutance.live.sources._deinterlacing import CaptureDeinterlacer
    return CaptureDeinterlacer(scan, rate)

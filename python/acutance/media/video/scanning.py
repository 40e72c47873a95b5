"""Decides what is done about a video's fields, from its marks and a look at some of its frames."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from fractions import Fraction
from itertools import chain, islice

import av

from acutance._errors import FileError
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.scan import FieldOrder, Fields, Method, Scan
from acutance.media.video.cadence import MOST_LINES, Cadence, CadenceFinder
from acutance.media.video.frames import luma_of
from acutance.media.video.parameters import BOTTOM_FIRST, field_order_of
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.reading.opening import open_video
from acutance.media.video.reading.part import Part

_STRETCH, _LONGEST_STRETCH = 12, 40  # frames that tell something, and that are read for those
_PLACES = 0.15, 0.4, 0.65, 0.9  # of a long video's length
_SHORT = 8  # seconds
_TELECINE_RATES = 29, 31


def scan_for(
    asked: Fields | None, mark: FieldOrder | None, found: Cadence | None, *, deinterlaces: bool
) -> Scan:
    """The user's word counts most. Marks count unless the motion plainly has the other order."""
    seen = found.first_field or mark or "top" if found and found.kind != "progressive" else None
    fields = asked or (seen if mark is None or deinterlaces else None)
    is_found = asked is None and mark is None and seen is not None
    if fields == "none" or not deinterlaces:
        return Scan(fields, None, is_found)
    if found and found.kind in ("film", "telecine"):
        return Scan(fields, "match" if found.kind == "film" else "inverse telecine", is_found)
    # Where the marks are right, each frame keeps its own, since a broadcast changes them.
    method: Method = "by field" if fields or mark else "by frame"
    return Scan(asked or (None if seen == mark else fields), method, is_found)


def mark_of(frame: av.VideoFrame) -> FieldOrder | None:
    if not frame.interlaced_frame:
        return None
    return "bottom" if field_order_of(frame, 0) in BOTTOM_FIRST else "top"


def surveyed(input: Input, encoding: Encoding, *, deinterlaces: bool) -> Scan:
    """It does not look into a pipe, nor at the stills of a sequence, which may be anything."""
    asked = encoding.fields
    is_settled = asked == "none" or (asked and not deinterlaces)
    if is_settled or input.path is None or input.sequence or not input.path.is_file():
        return Scan.unseen(asked, deinterlaces=deinterlaces)
    mark, found = None, list[Cadence]()
    with suppress(FileError, av.FFmpegError):  # that is for the reading to tell
        for rate, frames in _stretches(input, encoding):
            if (first := next(frames, None)) is None:
                continue
            mark = mark or mark_of(first)
            if first.height > MOST_LINES or (mark and not deinterlaces):
                break
            found += _cadence_in(chain([first], frames), rate)
    # Deinterlacing suits a video that has some of each.
    kinds = "interlaced", "telecine", "film", "progressive"
    likeliest = min(found, key=lambda each: kinds.index(each.kind), default=None)
    if mark is None and 2 * sum(each.kind == "progressive" for each in found) > len(found):
        likeliest = None
    return scan_for(asked, mark, likeliest, deinterlaces=deinterlaces)


def _stretches(input: Input, encoding: Encoding) -> Iterator[tuple[float, Iterator[av.VideoFrame]]]:
    """The start of the part asked for, and where that is quick, some places within it."""
    with Part(input, encoding) as part:
        source, start = part.source, encoding.start or 0
        rate = float(source.rate)
        length = min((source.stated_frames or 0) / rate - start, encoding.duration or math.inf)
        frames = part.frames()
        yield rate, frames
        if not (isinstance(source, ContainerInput) and source.is_timed and length > _SHORT):
            yield rate, frames
            return
    for share in _PLACES:
        with open_video(input, encoding) as source:
            source.skip_to_key(source.start_time + Fraction(start + share * length))
            with closing(source.read([])) as items:
                yield rate, (item for item in items if isinstance(item, av.VideoFrame))


def _cadence_in(frames: Iterable[av.VideoFrame], rate: float) -> list[Cadence]:
    finder = CadenceFinder()
    for frame in islice(frames, _LONGEST_STRETCH):
        finder.add(luma_of(frame))
        if finder.frames >= _STRETCH:
            break
    found = finder.cadence
    if found and found.kind == "telecine" and not _TELECINE_RATES[0] < rate < _TELECINE_RATES[1]:
        found = found._replace(kind="interlaced")
    return [found] if found else []

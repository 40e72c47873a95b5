"""Changes when things happen: joins a broadcast's clock jumps, and cuts an excerpt."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction

import av
from av.stream import Disposition

from acutance.media.video.reading.base import Item, Packet

_JUMP_BACK = Fraction(1, 2)
_JUMP_AHEAD = 10
_MOST_HELD = 1024  # packets of sound, while no picture has come
# Sound may lie this much later in a file than the pictures that it goes with.
_INTERLEAVING = 2
# Codecs overlap their packets, so the first one wanted needs those just before it.
_SOUND_LEAD = Fraction(1, 10)


class Timeline:
    """MPEG streams may be joined end to end, each with a clock of its own."""

    def __init__(self) -> None:
        self._offset = Fraction(0)
        self._expected: dict[int, Fraction] = {}
        self._offsets: dict[int, Fraction] = {}

    def join(self, packet: Packet) -> bool:
        """Moves a packet onto one clock, and tells whether its track's own jumped just before."""
        index = packet.stream.index
        if packet.dts is None:
            return False
        offset, has_jumped = self._offset, False
        if packet.stream.type in ("video", "audio"):
            time = packet.dts * packet.time_base
            offset = self._offsets.get(index, offset)
            expected = self._expected.get(index, time + offset)
            # The first track to jump sets the new offset, and the others follow, to stay in sync.
            for offset in (offset, self._offset, expected - time):  # noqa: B020
                if -_JUMP_BACK < time + offset - expected < _JUMP_AHEAD:
                    break
            if offset not in (self._offset, self._offsets.get(index)):
                self._offset = offset
            has_jumped = offset != self._offsets.get(index, offset)
            self._offsets[index] = offset
            self._expected[index] = time + offset + (packet.duration or 0) * packet.time_base
        shift(packet, offset)
        return has_jumped


def on_one_clock(
    packets: Iterable[Packet], picture: int, sound: int, period: Fraction
) -> Iterator[Packet]:
    """Tracks of a live source that arrive together play together, whatever their clocks say.

    The first packet of the later track decides. `picture` and `sound` are the tracks' indices.
    """
    held: deque[Packet] = deque(maxlen=_MOST_HELD)
    earlier: tuple[int, Fraction, Fraction] | None = None  # a track, its first time and its latest
    offset: Fraction | None = None
    for packet in packets:
        track = packet.stream.index
        if offset is None and track in (picture, sound) and packet.dts is not None:
            time = packet.dts * packet.time_base
            if earlier is None or earlier[0] == track:
                earlier = track, earlier[1] if earlier else time, time
            else:
                # A fragment of MP4 has all of one track, and then all of the other.
                first, latest = max(earlier[1], earlier[2] - _JUMP_AHEAD), earlier[2]
                is_near = first - _INTERLEAVING <= time <= latest + _INTERLEAVING + period
                offset = Fraction(0) if is_near else (latest - time) * (1 if track == sound else -1)
        if track == sound:
            held.append(packet)
        while held and offset is not None:
            shift(held[0], offset)
            yield held.popleft()
        if track != sound:
            yield packet


@dataclass(frozen=True)
class Excerpt:
    """In the input's own seconds."""

    start: Fraction
    end: Fraction | None
    cuts: bool = True  # or else it is the whole input, whose clock starts late

    @property
    def last_read(self) -> Fraction | None:
        """Once the pictures have come so far, nothing of the excerpt is left in the file."""
        return None if self.end is None else self.end + _INTERLEAVING

    def of(self, items: Generator[Item]) -> Generator[Item]:
        """The items within, with the excerpt's start as time zero."""
        with closing(items):
            yield from self._within(items)

    def _within(self, items: Iterable[Item]) -> Generator[Item]:
        for item in items:
            if isinstance(item, av.Packet) and Disposition.attached_pic in item.stream.disposition:
                yield item
                continue
            if not self.cuts and item.time_base:
                shift(item, -self.start)
                yield item
                continue
            if item.pts is None or not item.time_base:
                continue
            tick = item.time_base
            begins, ends = item.pts * tick, (item.pts + (item.duration or 0)) * tick
            if self.end is not None and begins + tick / 2 >= self.end:
                if begins > self.end + _INTERLEAVING and isinstance(item, av.VideoFrame):
                    return
                continue
            if isinstance(item, av.VideoFrame):
                wanted = begins + tick / 2 >= self.start
            elif item.stream.type == "subtitle":
                clipped = self.clip(begins, max(ends, begins + tick))
                if wanted := clipped is not None:
                    item.pts = item.dts = round((clipped[0] + self.start) / tick)
                    item.duration = item.duration and round((clipped[1] - clipped[0]) / tick)
            else:
                wanted = ends > self.start - _SOUND_LEAD
            if wanted:
                shift(item, -self.start)
                yield item

    def clip(self, begins: Fraction, ends: Fraction) -> tuple[Fraction, Fraction] | None:
        """The part of a span that lies within, counted from the excerpt's start."""
        begins, ends = max(begins, self.start), ends if self.end is None else min(ends, self.end)
        return (begins - self.start, ends - self.start) if begins < ends else None


def shift(item: Item, seconds: Fraction) -> None:
    assert item.time_base
    ticks = round(seconds / item.time_base)
    if item.pts is not None:
        item.pts += ticks
    if item.dts is not None:
        item.dts += ticks

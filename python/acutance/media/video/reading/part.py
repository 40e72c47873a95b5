"""Reads the part of an input that a job is for, with its start as time zero."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import av

from acutance._errors import FileError
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.scan import Scan
from acutance.media.truncation import missing_bytes
from acutance.media.video.deinterlacing import Deinterlacer, scanned_params, scanned_times
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.reading.base import CutShortError, Index, Item, Packet
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.reading.opening import open_video
from acutance.media.video.reading.timeline import Excerpt


@contextmanager
def offering_salvage() -> Iterator[None]:
    try:
        yield
    except CutShortError as error:
        raise FileError(f"{error}; --salvage (salvage=True) takes all that can be read") from None


class Part(ExitStack):
    """It can be read once, in one of four ways."""

    def __init__(
        self,
        input: Input,
        encoding: Encoding,
        sample_range: SampleRange | None = None,
        *,
        scan: Scan | None = None,
        every_track: bool = False,
    ) -> None:
        """For `every_track` it looks through a broadcast, where one may begin at any time."""
        super().__init__()
        self.scan = scan or Scan()
        self.warnings: list[str] = []
        self.was_cut = False  # it was salvaged, and has been read to where it breaks off
        self._salvage = encoding.salvage
        with offering_salvage():
            self.source = self.enter_context(
                open_video(input, encoding, sample_range, every_track=every_track)
            )
        self.excerpt = self._chosen(encoding)
        self._last_read = self.excerpt.last_read if self.excerpt else None

    @property
    def zero(self) -> Fraction:
        """In the input's own seconds."""
        return self.excerpt.start if self.excerpt else Fraction(0)

    @property
    def is_cut_out(self) -> bool:
        return self.excerpt is not None and self.excerpt.cuts

    @property
    def stated_frames(self) -> int | None:
        """Of the whole input."""
        stated = self.source.stated_frames
        return stated and round(stated * self.scan.speed)

    def params(self, first: av.VideoFrame) -> StreamParameters:
        params = replace(self.source.params(first), aspect=self.aspect_of(first))
        return scanned_params(params, self.scan)

    def items(self, from_key: float | None = None) -> Generator[Item]:
        if from_key is not None:
            self.source.skip_to_key(self.zero + Fraction(from_key))
        elif self.is_cut_out:
            self.source.skip_towards(self.zero)
        return self._scanned(self._within(self.source.read(self.warnings)))

    def frames(self, from_key: float | None = None) -> Iterator[av.VideoFrame]:
        """With a key frame's time from the index, it may leave out what comes before that."""
        items = self.enter_context(closing(self.items(from_key)))
        return (item for item in items if isinstance(item, av.VideoFrame))

    def other_tracks(self) -> Generator[Packet]:
        if not isinstance(source := self.source, ContainerInput):
            return
        if self.is_cut_out:
            source.skip_towards(self.zero)
        for item in self._within(source.other_packets(self.warnings, self._last_read)):
            assert isinstance(item, av.Packet)
            yield item

    def index(self) -> Index:
        if self.is_cut_out:
            self.source.skip_towards(self.zero)
        whole = self.source.index(self._last_read)
        end = float(self.excerpt.end - self.zero) if self.excerpt and self.excerpt.end else None
        times, keys = ([t - float(self.zero) for t in each] for each in (whole.times, whole.keys))
        if self.is_cut_out:
            times = [time for time in times if time >= 0 and (end is None or time < end)]
        coded = whole.coded_bytes and whole.coded_bytes * len(times) // len(whole.times)
        return Index(scanned_times(times, self.scan, self.source.rate), keys, coded, whole.can_seek)

    def follows_jump(self, frame: av.VideoFrame) -> bool:
        return self.source.has_jumped_by(self.zero + Fraction(frame.time))

    def aspect_of(self, frame: av.VideoFrame) -> Fraction | None:
        return self.source.aspect_at(self.zero + Fraction(frame.time))

    def up_to_first_frame(self, items: Iterator[Item]) -> tuple[list[Item], av.VideoFrame]:
        head: list[Item] = []
        for item in items:
            if isinstance(item, av.VideoFrame):
                return head, item
            head.append(item)
        where = " in the part asked for" if self.is_cut_out else " that can be decoded"
        raise failure("read", self.source.name, f"it has no frames{where}")

    def _chosen(self, encoding: Encoding) -> Excerpt | None:
        source = self.source
        if not encoding.is_excerpt:
            return Excerpt(source.start_time, None, cuts=False) if source.starts_late else None
        start = source.start_time + Fraction(str(encoding.start or 0))
        end = start + Fraction(str(encoding.duration)) if encoding.duration else None
        return Excerpt(start, end)

    def _scanned(self, items: Generator[Item]) -> Generator[Item]:
        deinterlacer = None
        with closing(items):
            for item in items:
                if not isinstance(item, av.VideoFrame):
                    yield item
                    continue
                if deinterlacer is None:
                    self.scan = self.scan.settled_on(is_marked=bool(item.interlaced_frame))
                    deinterlacer = Deinterlacer(self.scan, self.source.rate)
                yield from deinterlacer(item)
            yield from deinterlacer(None) if deinterlacer else ()

    def _within(self, items: Generator[Item]) -> Generator[Item]:
        return self.excerpt.of(self._to_the_end(items)) if self.excerpt else self._to_the_end(items)

    def _to_the_end(self, items: Generator[Item]) -> Generator[Item]:
        with offering_salvage():
            try:
                yield from items
            except CutShortError:
                if not self._salvage:
                    raise
                self.was_cut = True
        if self._salvage and isinstance(self.source.name, Path):
            with suppress(OSError):  # a sequence has no file of its name
                self.was_cut |= missing_bytes(self.source.name) > 0

"""The interface of a video input."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Collection, Generator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

import av

from acutance._errors import FileError
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.video.parameters import StreamParameters

Packet: TypeAlias = "av.Packet[Any]"
Item: TypeAlias = "av.VideoFrame | av.Packet[Any]"


class CutShortError(FileError):
    """The input ends too early, and all before that can be read."""


@dataclass(frozen=True)
class Index:
    """What can be known of the frames without decoding them. Times are in seconds, in order."""

    times: Sequence[float]
    keys: Sequence[float]  # where decoding can start
    coded_bytes: int | None = None  # None if they are not compressed as a video is
    can_seek: bool = False  # or else each part is reached by reading from the start

    def key_before(self, seconds: float) -> float | None:
        """Where to start decoding for the frame at that time. None is at the start."""
        earlier = bisect_right(self.keys, seconds)
        return self.keys[earlier - 1] if earlier > 1 and self.can_seek else None


class VideoInput(ABC):
    name: Path | str
    rate: Fraction
    codec: str
    aspect: Fraction | None  # of a pixel, in the first frame
    damaged_places = 0
    lost: Collection[str] = ()  # what the frames read so far could not hold of the input
    notes: Collection[str] = ()
    stated_frames: int | None = None
    start_time = Fraction(0)  # in seconds
    starts_late = False  # that time means nothing, as a broadcast's clock does not
    states_rate = True  # or else it is a guess
    is_timed = False  # frames have times of their own, and not only a rate

    @abstractmethod
    def read(self, warnings: list[str]) -> Generator[Item]:
        """Frames with rising timestamps, and other tracks' packets, in the file's order."""

    @abstractmethod
    def params(self, first: av.VideoFrame) -> StreamParameters:
        """Only a decoded frame tells the true format and rotation."""

    def index(self, until: Fraction | None) -> Index:
        """In place of reading. It may stop soon after that time."""
        times = [float(index / self.rate) for index in range(self.stated_frames or 0)]
        return Index(times, times)

    def range_left_of(self, sample_range: SampleRange | None) -> SampleRange | None:
        """The frames' range, if that is the input's."""
        return sample_range

    def aspect_at(self, seconds: Fraction) -> Fraction | None:
        """Of the frame with that time, which has been read."""
        return self.aspect

    def has_jumped_by(self, seconds: Fraction) -> bool:
        """Whether rising timestamps hide a jump of the clock, since the time last asked about."""
        return False

    def skip_towards(self, seconds: Fraction) -> None:  # noqa: B027
        """Saves decoding what lies well before that time, where the input can seek."""

    def skip_to_key(self, seconds: Fraction) -> None:
        """The same for a key frame of an index that `can_seek`, if only frames are wanted."""
        self.skip_towards(seconds)


def cut_short(name: Path | str, reason: str) -> CutShortError:
    return CutShortError(*failure("read", name, reason).args)

"""SER, as astronomers record it. FFmpeg reads the frames, but not the times that follow them."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np
from av.container import InputContainer

from acutance.media.encoding import USUAL_RATE
from acutance.media.paths import reading
from acutance.media.truncation import ser_layout
from acutance.media.video.reading.base import Packet
from acutance.media.video.reading.container import ContainerInput

_TICKS_A_SECOND = 10_000_000  # in the file
_TICK = Fraction(1, 90_000)  # ours, which every container takes


class SerInput(ContainerInput):
    """With `fps`, or if it has no usable times, its frames are counted at a steady rate."""

    def __init__(self, path: Path, container: InputContainer, *, fps: Fraction | None) -> None:
        super().__init__(path, container)
        times = None if fps else _times_in(path)
        self.is_timed, self.states_rate = times is not None, bool(fps or times)
        if times:
            self._time_base = _TICK
            self.rate = ((len(times) - 1) / (times[-1] * _TICK)).limit_denominator(1001)
        else:
            self.rate = fps or USUAL_RATE
            self._time_base = 1 / self.rate
        self._times = times or range(self.track.frames)
        self._duration = len(self._times) / self.rate

    def packets(self, warnings: list[str], demuxed: Iterable[Packet]) -> Iterator[Packet]:
        for packet in super().packets(warnings, demuxed):
            if packet.size and (index := packet.pts or 0) < len(self._times):
                packet.pts = packet.dts = self._times[index]
                packet.duration, packet.time_base = self._period, self._time_base
            yield packet

    def _place_of(self, seconds: Fraction) -> int:
        return max(bisect_right(self._times, round(seconds / self._time_base)) - 1, 0)


def _times_in(path: Path) -> list[int] | None:
    """In ticks from the first. Some programs write none, or zeros."""
    with reading(path), path.open("rb") as file:
        count, end = ser_layout(file)
        file.seek(end)
        stamps = np.fromfile(file, "<u8", count)
    if len(stamps) < max(count, 2) or np.any(stamps[1:] < stamps[:-1]):
        return None
    seconds = (stamps - stamps[0]) / _TICKS_A_SECOND
    times: list[int] = np.rint(seconds / float(_TICK)).astype(np.int64).tolist()
    return times if times[-1] else None

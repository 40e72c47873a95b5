"""The interface of a video input."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

import av

from acutance.files.video._look import Look

Packet: TypeAlias = "av.Packet[Any]"
Item: TypeAlias = "av.VideoFrame | av.Packet[Any]"

USUAL_RATE = Fraction(25)


class VideoInput(ABC):
    name: Path | str
    rate: Fraction
    codec: str
    aspect: Fraction | None  # of a pixel, in the frame that was read last
    damaged_places = 0
    stated_frames: int | None = None
    start_time = Fraction(0)  # in seconds

    @abstractmethod
    def read(self, notes: list[str]) -> Generator[Item]:
        """Frames with rising timestamps, and other tracks' packets, in the file's order."""

    @abstractmethod
    def look(self, first: av.VideoFrame) -> Look:
        """Only a decoded frame tells the true format and rotation."""

    def has_jumped_by(self, seconds: Fraction) -> bool:
        """Whether rising timestamps hide a jump of the clock, since the time last asked about."""
        return False

    def skip_towards(self, seconds: Fraction) -> None:  # noqa: B027
        """Saves decoding what lies well before that time, where the input can seek."""

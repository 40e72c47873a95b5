"""A file job's options: how the input is read, and how the output is written."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from acutance._arguments import described, number, one_of, whole_number
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._sizing import Sizing
from acutance.media.scan import FIELDS, Fields

if TYPE_CHECKING:
    from acutance.media.ranges import SampleRange

USUAL_RATE = Fraction(25)  # of a video that states none

_MAX_SECONDS = 1e8
_RATES = 1e-4, 100_000
_FOR_ENCODERS = ("codec", "crf", "preset")
FOR_VIDEO = (*_FOR_ENCODERS, "start", "duration", "fps", "pixel_format", "salvage", "fields")


@dataclass(frozen=True)
class Encoding:
    """Times, the rate and the range may also be given as text, as on the command line."""

    lossless: bool = False
    codec: str | None = None
    crf: float | None = None
    preset: str | None = None
    start: float | None = None
    duration: float | None = None
    compare: bool = False
    scale: float = 1
    fps: Fraction | None = None
    pixel_format: str | None = None
    bits: int | None = None
    range: tuple[float, float] | None = None
    salvage: bool = False
    channels: Literal["luma", "all"] | None = None
    fit: str | None = None
    fields: Fields | None = None

    def __post_init__(self) -> None:
        for name in ("codec", "preset", "pixel_format"):
            if not isinstance(value := getattr(self, name), str | None):
                raise ArgumentTypeError(f"{name} must be text, not {described(value)}")
        if self.crf is not None:
            number("crf", self.crf, 0, 63)
            if self.lossless:
                raise ArgumentError("crf sets the quality of a lossy encoding: drop it or lossless")
        if self.channels is not None:
            one_of("channels", self.channels, ("luma", "all"))
        if self.bits is not None:
            whole_number("bits", self.bits, 1, 32)
            if self.range is not None:
                raise ArgumentError("bits and range both say where white is: give one of them")
        if self.fields is not None:
            one_of("fields", self.fields, FIELDS)
        sizing = self.sizing
        object.__setattr__(self, "scale", sizing.scale if sizing else 1)
        readers = {"start": seconds_in, "duration": seconds_in, "fps": _rate, "range": _range}
        for name, read in readers.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, read(name, value))

    @property
    def has_codec_options(self) -> bool:
        return any(self.given(_FOR_ENCODERS))

    @property
    def is_excerpt(self) -> bool:
        return bool(self.start) or self.duration is not None

    @property
    def excerpt_of_stills(self) -> slice:
        """Those that, taken as a video's frames, are within the times asked for."""
        rate, start = self.fps or USUAL_RATE, Fraction(str(self.start or 0))
        end = round((start + Fraction(str(self.duration))) * rate) if self.duration else None
        return slice(round(start * rate), end)

    @property
    def sizing(self) -> Sizing | None:
        return Sizing.asked(self.scale, self.fit)

    @property
    def sample_range(self) -> "SampleRange | None":
        from acutance.media.ranges import SampleRange

        return (
            SampleRange.of_bits(self.bits) if self.bits else self.range and SampleRange(*self.range)
        )

    def given(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if getattr(self, name) != getattr(Encoding, name)]

    def without(self, names: Sequence[str] = _FOR_ENCODERS) -> "Encoding":
        return replace(self, **{name: getattr(Encoding, name) for name in names})


def seconds_in(name: str, time: object) -> float:
    if isinstance(time, str):
        if not re.fullmatch(r"([0-9]{1,9}:){0,2}([0-9]{1,9}\.?|[0-9]{0,9}\.[0-9]+)", time.strip()):
            raise ArgumentError(f"{name} must be seconds, or like 1:02:03.5, not {time[:40]!r}")
        time = sum(float(part) * 60**i for i, part in enumerate(reversed(time.split(":"))))
    return number(name, time, 0, _MAX_SECONDS, above=name == "duration")


def _rate(name: str, rate: object) -> Fraction:
    if isinstance(rate, str):
        if not re.fullmatch(r"[0-9]{1,9}(/[1-9][0-9]{0,8})?|[0-9]{0,9}\.[0-9]{1,20}", rate.strip()):
            raise ArgumentError(f"{name} must be like 30, 29.97 or 30000/1001, not {rate[:40]!r}")
        rate = Fraction(rate) if "/" in rate else float(rate)
    value = number(name, rate, *_RATES)
    # 29.97 and 23.976 are how people write television's rates.
    television = Fraction(1000 * round(value * 1.001), 1001)
    if not isinstance(rate, Fraction) and value > 20 and abs(value - television) < 0.005:
        return television
    return Fraction(value).limit_denominator(10_000)


def _range(name: str, ends: object) -> tuple[float, float]:
    if isinstance(text := ends, str):
        try:
            ends = [float(each) for each in text.split(":")]
        except ValueError:
            ends = []
    if not isinstance(ends, Sequence) or len(ends) != 2:
        raise ArgumentError(f"{name} must be LOW:HIGH, like 0:4095, not {described(text)}")
    low, high = (number(name, each, -math.inf) for each in ends)
    if not 0 < high - low < math.inf:
        raise ArgumentError(f"{name} must rise from black to white, not be {low:g}:{high:g}")
    return low, high

"""All that decides a fusion of files, as a user states it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from acutance._arguments import whole_number
from acutance._errors import ArgumentError
from acutance._imports import needs
from acutance.files._commands import command_for
from acutance.files.fusing._fused import Fused
from acutance.files.fusing._source import Source
from acutance.files.fusing._stills import StillSource
from acutance.fusion import Fusion, Progress, Settings
from acutance.measure._internal import Box
from acutance.media.encoding import USUAL_RATE, Encoding, seconds_in
from acutance.media.inputs import Input
from acutance.media.paths import failure
from acutance.media.report import APART, Summary
from acutance.media.sequences import gaps_in

_REACH = 10  # seconds each way from a moment, or a parked car would be followed for hours


@dataclass(frozen=True)
class FusionRecipe:
    inputs: tuple[Path, ...]
    at: str | None = None
    frame: int | None = None  # from 1
    region: Box | None = None
    scale: float = 2
    strength: float = 1
    light: str | None = None
    encoding: Encoding = field(default_factory=Encoding)

    def __post_init__(self) -> None:
        Settings(self.scale, self.strength, self.light or "linear")
        if self.at is not None:
            seconds_in("--at", self.at)
        if self.frame is not None:
            whole_number("--frame", self.frame, 1)
            if self.at is not None:
                raise ArgumentError("--at and --frame both choose the moment: give one of them")

    def source(self) -> Source:
        first, *others = (Input(each).checked() for each in self.inputs)
        if others:
            for each in first, *others:
                if each.sequence or not each.is_still:
                    raise failure(
                        "read", each.name, "give one video or sequence, or several stills"
                    )
            return self._stills(self.inputs)
        if first.sequence:
            source = self._stills(first.files)
            source.report.warnings += gaps_in(list(first.sequence.part(self.encoding)))
            return source
        if first.is_still and not first.can_be_played:
            return self._stills(self.inputs)
        with needs("av", "working on video"):
            from acutance.files.fusing._video import VideoSource
        return VideoSource(first, self._around_the_moment())

    def reference_in(self, source: Source) -> int | None:
        if self.frame is not None:
            return whole_number("--frame", self.frame, 1, source.count) - 1
        return None if self.at is None else source.index_at(seconds_in("--at", self.at))

    def fused(self, progress: Progress) -> Fused:
        source, channels = self.source(), self.encoding.channels
        if source.may_be_measurements and not channels:
            source.report.notes.append(APART)
        if not (source.is_timed or self.encoding.fps) and (self.at or self.encoding.is_excerpt):
            source.report.notes.append(
                f"times were counted at {USUAL_RATE} frames a second; see --fps"
            )
        settings = Settings(
            self.scale,
            self.strength,
            self.light or ("linear" if source.has_curve else "encoded"),
            channels or ("all" if source.may_be_measurements else "luma"),
        )
        return Fused(
            source, Fusion(source, self.reference_in(source), self.region, settings, progress)
        )

    def save(self, fused: Fused, output: Path, *, overwrite: bool) -> Summary:
        return fused.save(
            output, self.strength, lossless=self.encoding.lossless, overwrite=overwrite
        )

    def command(self, output: Path) -> str:
        usual = asdict(FusionRecipe(self.inputs))
        options = {name: value for name, value in asdict(self).items() if value != usual[name]}
        options.pop("encoding", None)
        return command_for("fuse", self.inputs, output, options, self.encoding)

    def _stills(self, files: Sequence[Path]) -> Source:
        for option in self.encoding.given(("fields", "salvage")):
            raise ArgumentError(f"{option} is for video, and these are stills")
        return StillSource(files, self.encoding)

    def _around_the_moment(self) -> Encoding:
        if self.at is None or self.encoding.start is not None or self.encoding.duration:
            return self.encoding
        at = seconds_in("--at", self.at)
        start = round(max(at - _REACH, 0), 3)
        return replace(self.encoding, start=start, duration=round(at + _REACH - start, 3))

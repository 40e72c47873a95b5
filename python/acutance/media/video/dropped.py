"""Names what an output lacks that has no room for an input's other tracks."""

from collections.abc import Collection
from pathlib import Path
from typing import Literal

import av

from acutance.media.inputs import Input
from acutance.media.metadata import STATIC_HDR, lost_between
from acutance.media.report import Report
from acutance.media.video.inventory import CAPTIONS, ROTATION, inventory_of, inventory_of_frame
from acutance.media.video.pixel_formats import has_alpha
from acutance.media.video.reading.base import VideoInput
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.writing.tracks import described

SoundUse = Literal["kept", "declined", "lost"]


def besides_the_picture(source: VideoInput, kept: Collection[int] = ()) -> Report:
    """`kept` has the indices of further tracks that need no warning."""
    report = Report()
    if isinstance(source, ContainerInput):
        file = source.container
        others = (each for each in file.streams if each.index not in (source.track.index, *kept))
        report.warnings += (f"{described(track)} was not kept" for track in others)
        report.lost += ["chapters"] if file.chapters() else []
    return report


class DroppedParts:
    """Of a recording or a push, which has the picture and one sound track at most.

    It can be asked once the source is closed. A playlist's further tracks only repeat those two.
    """

    def __init__(self, source: VideoInput, first: av.VideoFrame, sound: Collection[int]) -> None:
        all_sound = source.container.streams.audio if isinstance(source, ContainerInput) else ()
        kept = {"kept": sound, "declined": [each.index for each in all_sound], "lost": ()}
        is_playlist = isinstance(source, ContainerInput) and source.container.format.name == "hls"
        self._reports = {
            use: Report() if is_playlist else besides_the_picture(source, kept[use]) for use in kept
        }
        self._of_frame, self._name = inventory_of_frame(first), source.name
        self._has_alpha = has_alpha(first.format) and not first.format.has_palette

    def __call__(self, sound: SoundUse) -> tuple[str, ...]:
        """The warnings."""
        lost = self._reports[sound].lost + ["transparency"] * self._has_alpha
        if isinstance(self._name, Path):
            held = self._of_frame | inventory_of(Input(self._name), with_frame=False)
            # The frames are turned upright, and the other two are the encoder's to keep.
            lost += lost_between(held, [ROTATION, STATIC_HDR, CAPTIONS])
        return Report(0, lost, self._reports[sound].warnings).summary().warnings

"""Writes frames as stills."""

from pathlib import Path

import av

from acutance.media.ranges import SampleRange
from acutance.media.still_formats import format_for
from acutance.media.stills.codecs import codec_of
from acutance.media.stills.fitting import Fitting
from acutance.media.stills.picture import Picture, Still, Tags
from acutance.media.stills.reading import blaming
from acutance.media.video.frames import planes_of
from acutance.media.video.parameters import orientation_of, unusual_colours_of


class StillOutput:
    """Each frame is written once, upright. `output` is a file's name, or a sequence's pattern."""

    def __init__(
        self, output: Path, sample_range: SampleRange | None, lossless: bool, is_lossy: bool
    ) -> None:
        format = format_for(output)
        self.fitting, self._codec = Fitting(format, output, lossless=lossless), codec_of(format)
        self._sample_range, self._lossless, self._is_lossy = sample_range, lossless, is_lossy
        self.warnings: set[str] = set()

    def write(self, frame: av.VideoFrame, draft: Path, name: Path) -> None:
        pixels = orientation_of(frame).upright(planes_of(frame)[0])
        picture = Picture.of(pixels, Tags(cicp=unusual_colours_of(frame)))
        picture.sample_range = self._sample_range
        still = Still([self.fitting(picture)], lossy=self._is_lossy)
        with blaming("write", name):
            self._codec.write(draft, still, lossless=self._lossless)
        self.warnings.update(still.warnings)

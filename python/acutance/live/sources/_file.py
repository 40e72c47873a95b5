"""A video file, or YUV4MPEG2 on standard input, as a source."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from acutance._errors import FileError, SourceError
from acutance.live.sources._base import Connection, Request, Source, known_rate
from acutance.live.sources._capture import Capture
from acutance.live.sources._decoded import Decoding
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.paths import quoted
from acutance.media.scan import Scan
from acutance.media.sequences import ImageSequence
from acutance.media.truncation import missing_bytes
from acutance.media.video.reading.opening import open_video
from acutance.media.video.reading.sound import Sound
from acutance.media.video.scanning import surveyed


class File(Source):
    def __init__(self, path: Path | None, request: Request) -> None:
        self.default_timeout = 30.0 if path else math.inf
        super().__init__(quoted(path) if path else "standard input", request)
        self.path = path and path.absolute()
        self.is_video = not ImageSequence.at(path)

    def scan(self, encoding: Encoding) -> Scan | None:
        if self.path is None:
            return None
        return surveyed(
            Input(self.path),
            replace(encoding, salvage=True),
            deinterlaces=encoding.sizing is not None,
        )

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with open_video(Input(self.path).checked()) as video, closing(video.read([])) as items:
                decoding = Decoding(video, self.name, self.demand)
                self.left_out = decoding.left_out
                captures = self._to_the_end(decoding, decoding.items(items))
                rate = known_rate(float(video.rate))
                yield Connection(captures, False, rate, video.codec, decoding.sound)
        except FileError as error:
            raise SourceError(self._why_cut() or str(error)) from None

    def _to_the_end(
        self, decoding: Decoding, items: Iterator[Capture | Sound | None]
    ) -> Iterator[Capture | Sound | None]:
        yield from items
        if cut := self._why_cut():
            raise SourceError(cut)
        if decoding.frames == 0:
            raise SourceError(f"cannot read {self.name}: it has no frames that can be decoded")

    def _why_cut(self) -> str | None:
        try:
            missing = missing_bytes(self.path) if self.path and self.path.is_file() else 0
        except OSError:
            return None
        return f"{self.name} was cut short; {missing:,} bytes are missing" if missing else None

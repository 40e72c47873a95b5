"""Each format of stills has a module here, which is imported when it is first needed."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Protocol

from acutance._imports import needs
from acutance.media.metadata import MetadataItem
from acutance.media.still_formats import StillFormat
from acutance.media.stills.picture import Still


class Codec(Protocol):
    def read(self, path: Path) -> Still: ...
    def write(self, path: Path, still: Still, *, lossless: bool) -> None: ...
    def inventory(self, path: Path) -> Iterable[MetadataItem]: ...


def codec_of(format: StillFormat) -> Codec:
    with needs(format.package, format.name):
        codec: Codec = import_module(f"{__name__}.{format.name.lower().replace(' ', '_')}")
    return codec

"""Tells stills and videos from stray files, and gives each output its extension."""

import re
from dataclasses import dataclass
from pathlib import Path

from acutance._arguments import one_of
from acutance._errors import ArgumentError, FileError
from acutance.media.inputs import Input
from acutance.media.still_formats import BY_SUFFIX, JPEG
from acutance.media.video.containers import CONTAINERS

# Those that can be read but not written. Matroska holds whatever the videos do.
_WRITTEN_AS = {
    ".pbm": ".pgm",
    **dict.fromkeys((".mpo", ".jif"), ".jpg"),
    ".fz": ".fits",
    ".stk": ".tif",
    ".ser": ".mkv",
    **dict.fromkeys((".mpg", ".mpeg", ".mpe", ".m1v", ".m2v", ".m2t", ".vob", ".mod"), ".mkv"),
    **dict.fromkeys((".tod", ".dv", ".mxf", ".wmv", ".asf", ".flv", ".f4v", ".3gp"), ".mkv"),
    **dict.fromkeys((".3g2", ".ogv", ".rm", ".rmvb", ".divx", ".qt", ".nut", ".wtv"), ".mkv"),
    **dict.fromkeys((".h264", ".264", ".h265", ".265", ".hevc", ".mjpg", ".mjpeg"), ".mkv"),
}
# What file managers and network drives keep for themselves, thumbnails included.
SYSTEM_FOLDERS = ("@eaDir", "__MACOSX", "$RECYCLE.BIN", "#recycle", "System Volume Information")


@dataclass(frozen=True)
class Naming:
    """`format` is the extension for all the stills, or for all the videos."""

    format: str | None = None
    lossless: bool = False

    def __post_init__(self) -> None:
        if self.format is None:
            return
        bare = self.format.lower().lstrip(".") if isinstance(self.format, str) else self.format
        suffix = "." + one_of("format", bare, [each[1:] for each in (*BY_SUFFIX, *CONTAINERS)])
        if self.lossless and BY_SUFFIX.get(suffix) is JPEG:
            raise ArgumentError("JPEG cannot be lossless: use png, tif or webp as the format")
        object.__setattr__(self, "format", suffix)

    def name_for(self, file: Path) -> str | None:
        """None for a stray file."""
        own = file.suffix.lower() if has_extension(file) else ""
        suffix = _WRITTEN_AS.get(own, own) or _by_content(file)
        is_still = suffix in BY_SUFFIX
        # macOS leaves the attributes of a.jpg in ._a.jpg.
        if not (is_still or suffix in CONTAINERS) or file.name.startswith("._"):
            return None
        if self.format and is_still == (self.format in BY_SUFFIX):
            suffix = self.format
        elif self.lossless and BY_SUFFIX.get(suffix) is JPEG:
            suffix = ".png"
        return file.name if suffix == own else (file.stem if own else file.name) + suffix


def has_extension(path: Path) -> bool:
    """Names such as "Dr. Smith" and "Scan 1998.07.12" have none."""
    return path.suffix in _WRITTEN_AS or re.fullmatch(r"\S*[A-Za-z]\S*", path.suffix) is not None


def is_stray_folder(name: str) -> bool:
    return re.match(r"\.[^.]", name) is not None or name in SYSTEM_FOLDERS


def is_media_name(path: Path) -> bool:
    return path.suffix.lower() in (*BY_SUFFIX, *CONTAINERS)


def _by_content(file: Path) -> str:
    """Only for a name with no extension: thumbnails, backups and raw files hold pictures too."""
    try:
        found = Input(file).format if file.is_file() else None
    except (FileError, OSError):
        return ""
    return found.suffixes[0] if found else ""

"""The tags that FFmpeg reads, and the data that it finds beside a frame."""

import re
from contextlib import closing, suppress
from pathlib import Path

import av

from acutance._errors import FileError
from acutance.files._holdings import STATIC_HDR, Holding
from acutance.files.video._look import orientation_of
from acutance.files.video.reading._open import open_container
from acutance.files.video.writing._metadata import is_outdated

CAPTIONS = Holding("closed captions")
ROTATION = Holding("rotation")
DOLBY_VISION = Holding("Dolby Vision metadata")
AMBIENT = Holding("ambient viewing environment")
SPHERICAL = Holding("360-degree projection")
STEREO = Holding("stereoscopic layout")
CROP = Holding("crop, so the edges that it hid now show")

_NAMED = {
    "A53_CC": CAPTIONS,
    "AFD": Holding("active format description"),
    "AMBIENT_VIEWING_ENVIRONMENT": AMBIENT,
    "CONTENT_LIGHT_LEVEL": STATIC_HDR,
    "DOVI_METADATA": DOLBY_VISION,
    "DOVI_RPU_BUFFER": DOLBY_VISION,
    "DYNAMIC_HDR_PLUS": Holding("HDR10+ metadata"),
    "DYNAMIC_HDR_VIVID": Holding("HDR Vivid metadata"),
    "ICC_PROFILE": Holding("ICC profile"),
    "MASTERING_DISPLAY_METADATA": STATIC_HDR,
    "S12M_TIMECODE": Holding("timecode in each frame"),
    "SEI_UNREGISTERED": Holding("private data in its frames (SEI)"),
    "SPHERICAL": SPHERICAL,
    "STEREO3D": STEREO,
}
# MPEG-2 gives the first two with every stream. The third is listed only if it turns anything.
_OF_THE_CODING = ("PANSCAN", "GOP_TIMECODE", "DISPLAYMATRIX", "FILM_GRAIN_PARAMS")
_AN_ENCODERS_NAME = re.compile(rb"x26[45]|Lavc")
# What muxers put where they have nothing to say.
_EMPTY = re.compile(r"language=und|vendor_id=.*|handler_name=.*(Handler?|Media).*|[^=]*=", re.I)


def tag(key: str) -> Holding:
    """Containers differ in case, and MP4 repeats a tag with its language after it."""
    return Holding("tags", re.sub("-[a-z]{3}$", "", key.lower()))


def holdings_of_frame(frame: av.VideoFrame) -> set[Holding]:
    found = {ROTATION} if frame.rotation or any(orientation_of(frame)) else set()
    for data in frame.side_data[:]:
        name = data.type.name
        is_signature = name == "SEI_UNREGISTERED" and _AN_ENCODERS_NAME.search(bytes(data))
        if name not in _OF_THE_CODING and not is_signature:
            found.add(_NAMED.get(name) or Holding("data beside its frames", name))
    return found


def seen_by_ffmpeg(path: Path, *, with_frame: bool) -> tuple[list[tuple[str, str]], set[Holding]]:
    """The tags of the file and of its tracks, and what its first frame holds."""
    tags: list[tuple[str, str]] = []
    with suppress(FileError), open_container(path, even_if_cut=True) as video:
        of_tracks = (each.metadata for each in video.container.streams if each.type != "data")
        for metadata in (video.container.metadata, *of_tracks):
            pairs = (each for each in metadata.items() if not is_outdated(each[0]))
            tags += (each for each in pairs if not _EMPTY.fullmatch("=".join(each)))
        with closing(video.read([])) as items:
            for item in items if with_frame else ():
                if isinstance(item, av.VideoFrame):
                    return tags, holdings_of_frame(item)
    return tags, set()

"""The tags that FFmpeg reads, and the data that it finds beside a frame."""

import re
from contextlib import closing, suppress

import av

from acutance._errors import FileError
from acutance.media.inputs import Input
from acutance.media.metadata import STATIC_HDR, MetadataItem
from acutance.media.video.parameters import orientation_of
from acutance.media.video.reading.opening import open_container
from acutance.media.video.writing.tags import is_outdated

CAPTIONS = MetadataItem("closed captions")
ROTATION = MetadataItem("rotation")
DOLBY_VISION = MetadataItem("Dolby Vision metadata")
AMBIENT = MetadataItem("ambient viewing environment")
SPHERICAL = MetadataItem("360-degree projection")
STEREO = MetadataItem("stereoscopic layout")
CROP = MetadataItem("crop, so the edges that it hid now show")

_NAMED = {
    "A53_CC": CAPTIONS,
    "AFD": MetadataItem("active format description"),
    "AMBIENT_VIEWING_ENVIRONMENT": AMBIENT,
    "CONTENT_LIGHT_LEVEL": STATIC_HDR,
    "DOVI_METADATA": DOLBY_VISION,
    "DOVI_RPU_BUFFER": DOLBY_VISION,
    "DYNAMIC_HDR_PLUS": MetadataItem("HDR10+ metadata"),
    "DYNAMIC_HDR_VIVID": MetadataItem("HDR Vivid metadata"),
    "ICC_PROFILE": MetadataItem("ICC profile"),
    "MASTERING_DISPLAY_METADATA": STATIC_HDR,
    "S12M_TIMECODE": MetadataItem("timecode in each frame"),
    "SEI_UNREGISTERED": MetadataItem("private data in its frames (SEI)"),
    "SPHERICAL": SPHERICAL,
    "STEREO3D": STEREO,
}
# MPEG-2 gives the first two with every stream. The third is listed only if it turns anything.
_OF_THE_CODING = ("PANSCAN", "GOP_TIMECODE", "DISPLAYMATRIX", "FILM_GRAIN_PARAMS")
_AN_ENCODERS_NAME = re.compile(rb"x26[45]|Lavc")
# What muxers put where they have nothing to say.
_EMPTY = re.compile(r"language=und|vendor_id=.*|handler_name=.*(Handler?|Media).*|[^=]*=", re.I)


def tag(key: str) -> MetadataItem:
    """Containers differ in case, and MP4 repeats a tag with its language after it."""
    return MetadataItem("tags", re.sub("-[a-z]{3}$", "", key.lower()))


def inventory_of_frame(frame: av.VideoFrame) -> set[MetadataItem]:
    found = {ROTATION} if frame.rotation or any(orientation_of(frame)) else set()
    for data in frame.side_data[:]:
        name = data.type.name
        is_signature = name == "SEI_UNREGISTERED" and _AN_ENCODERS_NAME.search(bytes(data))
        if name not in _OF_THE_CODING and not is_signature:
            found.add(_NAMED.get(name) or MetadataItem("data beside its frames", name))
    return found


def seen_by_ffmpeg(
    input: Input, *, with_frame: bool
) -> tuple[list[tuple[str, str]], set[MetadataItem]]:
    """The tags of the file and of its tracks, and what its first frame holds."""
    tags: list[tuple[str, str]] = []
    with suppress(FileError), open_container(input, even_if_cut=True) as video:
        of_tracks = (each.metadata for each in video.container.streams if each.type != "data")
        for metadata in (video.container.metadata, *of_tracks):
            pairs = (each for each in metadata.items() if not is_outdated(each[0]))
            tags += (each for each in pairs if not _EMPTY.fullmatch("=".join(each)))
        with closing(video.read([])) as items:
            for item in items if with_frame else ():
                if isinstance(item, av.VideoFrame):
                    return tags, inventory_of_frame(item)
    return tags, set()

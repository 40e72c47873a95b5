"""The inventory of a file's metadata, by which an output is compared with its input.

Each format lists all that it finds, except what it knows to be mere structure. So a part that
no one has heard of is named when it is lost, and need not be listed anywhere first.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum

_MOST_NAMED = 40


class Likeness(IntEnum):
    """Of a result to its input. It decides what else of the file may go along."""

    SAME = 0
    CHANGED = 1  # a preview would contradict it
    UNKNOWN = 2  # something may have been hidden, which any other rendition would give away


@dataclass(frozen=True, order=True)
class MetadataItem:
    kind: str  # as in "the input's colour profile"
    name: str = ""  # of one of several; the kind is then a plural
    part_of: "MetadataItem | None" = field(default=None, compare=False)  # whose loss says it all
    is_implied: bool = field(default=False, compare=False)  # its parts are there, and speak for it


PROFILE = MetadataItem("colour profile")
EXIF = MetadataItem("EXIF data")
XMP = MetadataItem("XMP data")
IPTC = MetadataItem("IPTC data")
RESOLUTION = MetadataItem("resolution")
ASPECT = MetadataItem("pixel aspect")
COMMENT = MetadataItem("comment")
THUMBNAIL = MetadataItem("thumbnail")
STATIC_HDR = MetadataItem("static HDR metadata")
CREDENTIALS = MetadataItem("content credentials (C2PA), which sign the old pixels")
MOTION = MetadataItem("motion photo's video")
GAIN_MAP = MetadataItem("HDR gain map")
TRAILER = MetadataItem("trailing data")


def named(kind: str, name: bytes) -> MetadataItem:
    return MetadataItem(kind, name.decode("latin-1").strip(" \0"))


def lost_between(input: Iterable[MetadataItem], output: Iterable[MetadataItem]) -> list[str]:
    """In words, with those of one kind together."""
    lost = {each for each in input if not each.is_implied}.difference(output)
    names: dict[str, list[str]] = {}
    for each in sorted(each for each in lost if each.part_of not in lost):
        names.setdefault(each.kind, []).extend([repr(each.name[:80])] if each.name else [])
    return [f"{kind} {_in_a_row(some)}".strip() for kind, some in names.items()]


def _in_a_row(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")

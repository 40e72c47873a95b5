"""What a file holds besides its pictures, so that an output can be compared with its input.

Each format lists all that it finds, except what it knows to be mere structure. So a part that
no one has heard of is named when it is lost, and need not be listed anywhere first.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_NAMED = 40


@dataclass(frozen=True, order=True)
class Holding:
    kind: str  # as in "the input's colour profile"
    name: str = ""  # of one of several; the kind is then a plural
    part_of: "Holding | None" = field(default=None, compare=False)  # whose loss says it all
    is_implied: bool = field(default=False, compare=False)  # its parts are there, and speak for it


PROFILE = Holding("colour profile")
EXIF = Holding("EXIF data")
XMP = Holding("XMP data")
IPTC = Holding("IPTC data")
RESOLUTION = Holding("resolution")
ASPECT = Holding("pixel aspect")
COMMENT = Holding("comment")
THUMBNAIL = Holding("thumbnail")
STATIC_HDR = Holding("static HDR metadata")
CREDENTIALS = Holding("content credentials (C2PA), which sign the old pixels")
MOTION = Holding("motion photo's video")
GAIN_MAP = Holding("HDR gain map")
TRAILER = Holding("trailing data")


def named(kind: str, name: bytes) -> Holding:
    return Holding(kind, name.decode("latin-1").strip(" \0"))


def lost_between(input: Iterable[Holding], output: Iterable[Holding]) -> list[str]:
    """In words, with those of one kind together."""
    lost = {each for each in input if not each.is_implied}.difference(output)
    names: dict[str, list[str]] = {}
    for each in sorted(each for each in lost if each.part_of not in lost):
        names.setdefault(each.kind, []).extend([repr(each.name[:80])] if each.name else [])
    return [f"{kind} {_in_a_row(some)}".strip() for kind, some in names.items()]


def _in_a_row(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")

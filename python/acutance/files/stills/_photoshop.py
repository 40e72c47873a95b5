"""Photoshop's image resources, which carry IPTC data in JPEG and TIFF."""

import re

_HEADER = re.compile(rb"(?:8BIM|PHUT|AgHg|DCSR|MeSa)(..)(.)", re.DOTALL)
# Two kinds of thumbnail; and copies of the EXIF and XMP data, with theirs.
_WITH_PICTURES = (0x0409, 0x040C, 0x0422, 0x0423, 0x0424)


def without_pictures(resources: bytes) -> bytes:
    """Whatever cannot be read is left out too."""
    kept, at = [], 0
    while header := _HEADER.match(resources, at):
        size_at = header.end() + (header[2][0] | 1)  # after a name, padded to an even length
        size = int.from_bytes(resources[size_at : size_at + 4])
        end = size_at + 4 + size + size % 2
        if int.from_bytes(header[1]) not in _WITH_PICTURES:
            kept.append(resources[at:end])
        at = end
    return b"".join(kept)

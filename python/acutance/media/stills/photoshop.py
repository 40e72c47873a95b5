"""Photoshop's image resources, which carry IPTC data in JPEG and TIFF."""

import re

_HEADER = re.compile(rb"(?:8BIM|PHUT|AgHg|DCSR|MeSa)(..)(.)", re.DOTALL)
# Two kinds of thumbnail; and copies of the EXIF and XMP data, with theirs.
_WITH_PICTURES = (0x0409, 0x040C, 0x0422, 0x0423, 0x0424)
_IPTC = 0x0404
_DATASET = re.compile(rb"\x1c(..)(..)", re.DOTALL)
# By record and number: a preview with its format and version, and the object's own data.
_IPTC_PICTURES = (b"\2\xc8", b"\2\xc9", b"\2\xca", b"\x08\x0a")


def without_pictures(resources: bytes) -> bytes:
    """Whatever cannot be read is left out too."""
    kept: list[bytes] = []
    at = 0
    while header := _HEADER.match(resources, at):
        size_at = header.end() + (header[2][0] | 1)  # after a name, padded to an even length
        size = int.from_bytes(resources[size_at : size_at + 4])
        end = size_at + 4 + size + size % 2
        if int.from_bytes(header[1]) == _IPTC:
            iptc = iptc_without_pictures(resources[size_at + 4 : size_at + 4 + size])
            kept += resources[at:size_at], len(iptc).to_bytes(4), iptc, bytes(len(iptc) % 2)
        elif int.from_bytes(header[1]) not in _WITH_PICTURES:
            kept.append(resources[at:end])
        at = end
    return b"".join(kept)


def iptc_without_pictures(iptc: bytes) -> bytes:
    kept, at = [], 0
    while header := _DATASET.match(iptc, at):
        start, size = header.end(), int.from_bytes(header[2])
        if size & 0x8000:  # then it is the length of the size
            start += size & 0x7FFF
            size = int.from_bytes(iptc[header.end() : start])
        if header[1] not in _IPTC_PICTURES:
            kept.append(iptc[at : start + size])
        at = start + size
    return b"".join(kept)

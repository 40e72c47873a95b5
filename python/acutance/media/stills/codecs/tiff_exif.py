"""EXIF data in a TIFF, where it is part of the file's own directories.

tifffile cannot write those, so it writes tags with the numbers next to theirs, which sort into
the same places. The directories are then appended, and the tags renumbered to point at them.
"""

import re
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO

import tifffile
from PIL import Image, TiffImagePlugin

from acutance.media.parsers.ifd import LONG, SHORT
from acutance.media.stills.exif_block import ORIENTATION

_EXIF, _GPS, _INTEROP = 34665, 34853, 40965
_STAND_INS = {_EXIF: 34664, _GPS: 34852}
_TEXT = 2
PER_INCH = {2: 1, 3: 2.54}  # by TIFF's numbers for its units
# Description, make, model, software, date, artist and copyright.
_TEXTS = (270, 271, 272, 305, 306, 315, 33432)
# A description that tells readers how the pages of the file that it came from are arranged.
_OF_ANOTHER_STACK = re.compile(r'ImageJ=|\{"shape"|<\?xml.*<OME ', re.DOTALL)

ExtraTag = tuple[int, int, int | None, Any, bool]


def read_exif(file: BinaryIO, page: tifffile.TiffPage) -> bytes | None:
    exif = Image.Exif()
    for code in (ORIENTATION, *_TEXTS):
        if isinstance(value := page.tags.valueof(code), int if code == ORIENTATION else str):
            if code == _TEXTS[0] and says_only_its_shape(page):
                continue
            exif[code] = value.encode() if isinstance(value, str) else int(value)
    if any(code in page.tags for code in _STAND_INS):
        file.seek(0)
        header = file.read(16 if page.parent.is_bigtiff else 8)
        for code in _STAND_INS:
            if tag := page.tags.get(code):
                exif[code] = _directory(file, header, tag.valueoffset, code)
        if interop := exif.get(_EXIF, {}).get(_INTEROP):
            exif[_EXIF][_INTEROP] = _directory(file, header, interop, _INTEROP)
    return exif.tobytes()[6:] if len(exif) else None


def says_only_its_shape(page: tifffile.TiffPage) -> bool:
    """Of its description, as in all that tifffile writes."""
    return re.fullmatch(r'\{"shape": [][0-9, ]*\}', page.description) is not None


def main_tags(exif: bytes | None) -> list[ExtraTag]:
    """What belongs in a page's own directory."""
    parsed = _parsed(exif)
    tags: list[ExtraTag] = [
        (code, _TEXT, None, text.encode("latin-1", "replace"), False)
        for code in _TEXTS
        if isinstance(text := parsed.get(code), str) and not _OF_ANOTHER_STACK.match(text)
    ]
    if parsed.get(ORIENTATION) in range(1, 9):
        tags.append((ORIENTATION, SHORT, 1, parsed[ORIENTATION], False))
    return tags


def resolution_in(exif: bytes | None) -> tuple[float, float] | None:
    """In dots an inch."""
    parsed = _parsed(exif)
    across, down = (float(parsed.get(code, 0)) for code in (282, 283))
    per_inch = PER_INCH.get(parsed.get(296, 2))
    return (across * per_inch, down * per_inch) if per_inch and across * down > 0 else None


def stand_in_tags(exif: bytes | None) -> list[ExtraTag]:
    parsed = _parsed(exif)
    return [(other, LONG, 1, 0, True) for code, other in _STAND_INS.items() if parsed.get_ifd(code)]


def append_directories(path: Path, exifs: list[bytes | None]) -> None:
    """For a file whose pages have the `stand_in_tags` of these."""
    if not any(exifs):
        return
    with tifffile.TiffFile(path) as tiff:
        big, order = tiff.is_bigtiff, tiff.byteorder
        entries = [
            (exif, code, tag.offset)
            for page, exif in zip(tiff.pages, exifs, strict=False)
            for code, other in _STAND_INS.items()
            if exif and (tag := page.aspage().tags.get(other))
        ]
    with path.open("rb+") as file:
        header = file.read(16 if big else 8)
        for exif, code, entry_at in entries:
            parsed = _parsed(exif)
            directory = TiffImagePlugin.ImageFileDirectory_v2(header, group=code)
            directory.update(_with_verbatim_text(parsed.get_ifd(code)))
            if _INTEROP in directory:
                directory[_INTEROP] = parsed.get_ifd(_INTEROP)
            start = file.seek(-(-file.seek(0, 2) // 2) * 2)
            file.write(directory.tobytes(start))
            file.seek(entry_at)
            file.write(
                struct.pack(f"{order}HHQQ", code, 16, 1, start)
                if big
                else struct.pack(f"{order}HHII", code, LONG, 1, start)
            )


def _parsed(exif: bytes | None) -> Image.Exif:
    parsed = Image.Exif()
    parsed.load(exif or b"")
    return parsed


def _directory(file: BinaryIO, header: bytes, offset: int, group: int) -> dict[int, Any]:
    directory = TiffImagePlugin.ImageFileDirectory_v2(header, group=group)
    file.seek(offset)
    directory.load(file)
    return _with_verbatim_text(directory)


class _Verbatim(str):
    """Pillow reads text as Latin-1, and would write all but ASCII as question marks."""

    def encode(self, encoding: str = "", errors: str = "") -> bytes:
        return super().encode("latin-1")


def _with_verbatim_text(tags: Mapping[int, Any]) -> dict[int, Any]:
    return {code: _Verbatim(v) if isinstance(v, str) else v for code, v in tags.items()}

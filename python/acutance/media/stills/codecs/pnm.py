"""PBM, PGM and PPM. Pillow would cut deep colour to 8 bits, and rescale other depths."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import PpmImagePlugin

from acutance.media.limits import check_size
from acutance.media.metadata import COMMENT, MetadataItem
from acutance.media.still_formats import head_of
from acutance.media.stills.codecs import pillow
from acutance.media.stills.picture import Picture, Still, Tags

_NUMBER = rb"(?:\s|#[^\r\n]*+)++(\d{1,10})"
_HEADER = re.compile(rb"P([2356])" + 3 * _NUMBER + rb"(?:#[^\r\n]*+)?\s")
_COMMENT = re.compile(rb"#[^\r\n]*")


@dataclass(frozen=True)
class _Native:
    white: int


def read(path: Path) -> Still:
    head = head_of(path)
    if head[1:2] in b"14":
        with pillow.open_as(PpmImagePlugin.PpmImageFile, path) as image:
            return Still([pillow.picture_of(image, Tags())])
    header = _HEADER.match(head)
    kind, width, height, white = map(int, header.groups()) if header else (0, 0, 0, 0)
    if not (header and width and height and 0 < white < 65536):
        raise ValueError("its header is damaged")
    check_size(path, width, height)

    shape = height, width, 3 if kind in (3, 6) else 1
    count, sample = height * width * shape[2], np.dtype(np.uint8 if white < 256 else ">u2")
    body = path.read_bytes()[header.end() :]
    if kind < 4:
        samples = np.fromstring(_COMMENT.sub(b"", body), np.uint32, sep=" ")
    else:
        samples = np.frombuffer(body, sample, len(body) // sample.itemsize)
    if len(samples) < count:
        raise ValueError("it was cut short")
    has_more = kind > 4 and b"P" in body[count * sample.itemsize :][:3]
    warnings = ["only the first of its pictures was kept"] if has_more else []
    pixels = samples[:count].clip(0, white).astype(sample.name).reshape(shape)

    # A white that is not all ones, or of under 8 bits, is scaled to the next full depth.
    bits = max(white.bit_length(), 8)
    if white != 2**bits - 1:
        bits = 8 * pixels.itemsize
        pixels = np.rint(pixels * ((2**bits - 1) / white)).astype(pixels.dtype)
    picture = Picture.of(pixels, Tags(), bits=bits)
    picture.native = _Native(white)
    return Still([picture], warnings=warnings)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    [picture] = still.pictures
    pixels = picture.pixels
    white = picture.native.white if isinstance(picture.native, _Native) else int(picture.peak)
    if white != picture.peak:
        pixels = np.rint(pixels * (white / picture.peak))
    height, width, channels = pixels.shape
    with path.open("wb") as file:
        file.write(f"P{6 if channels == 3 else 5}\n{width} {height}\n{white}\n".encode())
        file.write(pixels.astype(np.uint8 if white < 256 else ">u2", order="C").data)


def inventory(path: Path) -> Iterator[MetadataItem]:
    header = re.match(rb"P[14]" + 2 * _NUMBER, head := head_of(path)) or _HEADER.match(head)
    yield from [COMMENT] if header and b"#" in header[0] else []

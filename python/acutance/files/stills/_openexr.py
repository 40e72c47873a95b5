"""OpenEXR. Each part is a page. Its colours are sharpened, and its other channels copied."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import OpenEXR

from acutance._pixels import Pixels
from acutance.files._holdings import ASPECT, THUMBNAIL, Holding
from acutance.files._job import check_size
from acutance.files.stills._picture import Picture, Still, Tags

_LOSSY = ("PXR24", "B44", "B44A", "DWAA", "DWAB", "LJ2K")
_WINDOWS = ("dataWindow", "displayWindow")
_STRUCTURAL = (
    *("channels", "chunkCount", "compression", "dwaCompressionLevel", "lineOrder", "tiles", "type"),
    *("version", "name", "screenWindowCenter", "screenWindowWidth", *_WINDOWS),
)
_PLAIN = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}


@dataclass(frozen=True)
class _Native:
    header: dict[str, Any]
    types: dict[str, np.dtype[Any]]  # of the picture's channels, in order
    others: dict[str, Pixels]
    size: tuple[int, ...]


def read(path: Path) -> Still:
    headers = [dict(part.header) for part in _opened(path, header_only=True).parts]
    for header in headers:
        first, last = header["dataWindow"]
        width, height = (int(b) - int(a) + 1 for a, b in zip(first, last, strict=True))
        check_size(path, width, height)
        if header.get("type") in (OpenEXR.deepscanline, OpenEXR.deeptile):
            raise ValueError("it has deep pixels; flatten it first")
        if any(each.xSampling * each.ySampling > 1 for each in header["channels"]):
            raise ValueError("its colour is subsampled; save it as RGB first")
    return Still(_pictures(path, len(headers)), len(headers))


def write(path: Path, still: Still, *, lossless: bool) -> None:
    parts = [_part(each, n, still, lossless=lossless) for n, each in enumerate(still.pictures)]
    encoded = io.BytesIO()  # as with Pillow, so that no short write goes unnoticed
    OpenEXR.File(parts).write(encoded)
    path.write_bytes(encoded.getvalue())


def holdings(path: Path) -> Iterator[Holding]:
    for part in _opened(path, header_only=True).parts:
        header = part.header
        names = [each.name for each in header["channels"]]
        yield from (Holding("channels", name) for name in set(names).difference(_picture_in(names)))
        if "tiles" in header and header["tiles"].mode != OpenEXR.ONE_LEVEL:
            yield Holding("reduced copies (mipmaps)")
        if not np.array_equal(*(header[each] for each in _WINDOWS)):
            yield Holding("display window")
        for name in header.keys() - _STRUCTURAL:
            if name == "pixelAspectRatio":
                yield from [ASPECT] if header[name] != 1 else []
            else:
                yield THUMBNAIL if name == "preview" else Holding("attributes", name)


def _opened(path: Path, *, header_only: bool = False) -> OpenEXR.File:
    with path.open("rb") as file:  # by name, it would take only UTF-8
        return OpenEXR.File(file, separate_channels=True, header_only=header_only)


def _pictures(path: Path, count: int) -> Iterator[Picture]:
    file = _opened(path)
    if len(file.parts) < count:  # it leaves out a part that it cannot read
        raise ValueError("it is damaged, or was cut short")
    for part in file.parts:
        others = {name: channel.pixels for name, channel in part.channels.items()}
        names = _picture_in(list(others))
        types = {name: others[name].dtype for name in names}
        picture = Picture.of(np.dstack([others.pop(name) for name in names]), Tags())
        picture.alpha = picture.alpha and "premultiplied"
        picture.native = _Native(dict(part.header), types, others, picture.pixels.shape[:2])
        yield picture


def _picture_in(names: list[str]) -> list[str]:
    """The plain colours; or else a renderer's finished layer, any other, or any channel."""
    layers = sorted({name[:-1] for name in names}, key=lambda at: (bool(at), "Combined" not in at))
    for colours in ("RGB", "Y"):
        for layer in layers:
            if (wanted := [layer + each for each in colours]) and set(wanted) <= set(names):
                return wanted + [layer + "A"] * (layer + "A" in names)
    return sorted(names)[:1]


def _part(picture: Picture, number: int, still: Still, *, lossless: bool) -> OpenEXR.Part:
    native = picture.native if isinstance(picture.native, _Native) else None
    names = list(native.types) if native else [*("Y" if picture.model == "grey" else "RGB"), "A"]
    channels = {
        name: np.ascontiguousarray(plane, native.types[name] if native else None)
        for name, plane in zip(names, np.moveaxis(picture.pixels, 2, 0), strict=False)
    }
    header = _PLAIN | (_header_for(picture, native, lossless=lossless) if native else {})
    if native and native.others and native.size == picture.pixels.shape[:2]:
        channels |= native.others
        still.notes.append(f"{', '.join(names)} were sharpened, and the other channels copied")
    name = header.pop("name", str(number) if still.count > 1 else "")
    return OpenEXR.Part(header, channels, name)


def _header_for(picture: Picture, native: _Native, *, lossless: bool) -> dict[str, Any]:
    outdated = ("channels", "chunkCount", "preview")
    header = {name: value for name, value in native.header.items() if name not in outdated}
    if lossless and header["compression"].name.removesuffix("_COMPRESSION") in _LOSSY:
        header["compression"] = OpenEXR.ZIP_COMPRESSION
    if "tiles" in header:
        header["tiles"].mode = OpenEXR.ONE_LEVEL
    if native.size != picture.pixels.shape[:2]:
        size = np.array(picture.pixels.shape[1::-1])
        growth = size / native.size[::-1]
        for name in _WINDOWS:
            first, last = header[name]
            corner, sides = np.rint(first * growth), np.rint((last - first + 1) * growth)
            header[name] = corner.astype(np.int32), (corner + sides - 1).astype(np.int32)
    return header

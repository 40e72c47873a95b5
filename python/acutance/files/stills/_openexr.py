"""OpenEXR. Each part with colours is a page. All other channels and parts are copied."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import OpenEXR

from acutance._pixels import Pixels
from acutance.files._colour import LINEAR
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


# Renderers put data in channels named R, G and B too, so the name of the layer or part decides.
_PICTURE_LAYER = re.compile(
    r"(.*\.)?(combined|beauty|rgba?|colou?r|image|composite|final(image)?|left|right|c)(\.(left|right|l|r))?",
    re.IGNORECASE,
)
_DATA_PART = re.compile(
    r"\b(z|n|p|id|uv|st|depth|disparity|normals?|position|motion|vectors?|velocity|forward|backward"
    r"|crypto\w*|masks?|mattes?|index\w*)\b",
    re.IGNORECASE,
)
_BT709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)


class _DataPart(NamedTuple):
    header: dict[str, Any]
    channels: dict[str, Pixels]


@dataclass(frozen=True)
class _Native:
    header: dict[str, Any]
    types: dict[str, np.dtype[Any]]  # of the picture's channels, in order
    others: dict[str, Pixels]
    size: tuple[int, ...]
    before: list[_DataPart]  # since the picture before
    after: list[_DataPart]  # for the last picture, the rest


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
    count = sum(bool(_picture_in(header)) for header in headers)
    if count == 0:
        names = sorted({each.name for header in headers for each in header["channels"]})
        raise ValueError(
            f"it has no colours or luminance, only the channels {', '.join(names)[:200]!r}"
        )
    return Still(_pictures(path, len(headers)), count)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    parts = [
        part
        for n, each in enumerate(still.pictures)
        for part in _parts(each, n, still, lossless=lossless)
    ]
    encoded = io.BytesIO()  # as with Pillow, so that no short write goes unnoticed
    OpenEXR.File(parts).write(encoded)
    path.write_bytes(encoded.getvalue())


def holdings(path: Path) -> Iterator[Holding]:
    for part in _opened(path, header_only=True).parts:
        header = part.header
        names = [each.name for each in header["channels"]]
        yield from (
            Holding("channels", name) for name in set(names).difference(_picture_in(header))
        )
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
    last = [part for part in file.parts if _picture_in(part.header)][-1]
    data: list[_DataPart] = []
    for index, part in enumerate(file.parts):
        header, others = _data_of(part)
        if not (names := _picture_in(header)):
            data.append(_DataPart(header, others))
            continue
        types = {name: others[name].dtype for name in names}
        picture = Picture.of(np.dstack([others.pop(name) for name in names]), _tags(header))
        picture.alpha = picture.alpha and "premultiplied"
        after = [_data_of(each) for each in file.parts[index + 1 :]] if part is last else []
        picture.native = _Native(header, types, others, picture.pixels.shape[:2], data, after)
        data = []
        yield picture


def _data_of(part: OpenEXR.Part) -> _DataPart:
    return _DataPart(dict(part.header), {name: each.pixels for name, each in part.channels.items()})


def _tags(header: dict[str, Any]) -> Tags:
    stated = tuple(map(float, header.get("chromaticities", _BT709)))
    return Tags(
        cicp=LINEAR, chromaticities=None if np.allclose(stated, _BT709, 0, 1e-3) else stated
    )


def _picture_in(header: dict[str, Any]) -> list[str]:
    """The channels of the plain colours, or else of a renderer's finished layer; if it has any."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|[_0-9]", " ", header.get("name", ""))
    if _DATA_PART.search(words) or header.get("colorInteropID") == "data":
        return []
    names = {each.name for each in header["channels"] if each.type != OpenEXR.UINT}
    layers = {
        name[:-1] for name in names if name[-2:-1] == "." and _PICTURE_LAYER.fullmatch(name[:-2])
    }
    for colours in ("RGB", "Y"):
        for layer in ["", *sorted(layers)]:
            wanted = [layer + each for each in colours]
            if names.issuperset(wanted) and (colours == "RGB" or layer + "X" not in names):
                return wanted + [layer + "A"] * (layer + "A" in names)
    return []


def _parts(picture: Picture, number: int, still: Still, *, lossless: bool) -> list[OpenEXR.Part]:
    native = picture.native if isinstance(picture.native, _Native) else None
    names = list(native.types) if native else [*("Y" if picture.model == "grey" else "RGB"), "A"]
    channels = {
        name: np.ascontiguousarray(plane, native.types[name] if native else None)
        for name, plane in zip(names, np.moveaxis(picture.pixels, 2, 0), strict=False)
    }
    header = _PLAIN | (_header_for(picture, native, lossless=lossless) if native else {})
    name = header.pop("name", str(number) if still.count > 1 else "")
    if not native or native.size != picture.pixels.shape[:2]:  # the rest would no longer fit
        return [OpenEXR.Part(header, channels, name)]
    if native.others or native.before or native.after:
        still.notes.append(f"{', '.join(names)} were sharpened, and the other channels copied")
    own = OpenEXR.Part(header, channels | native.others, name)
    return [*map(_copied, native.before), own, *map(_copied, native.after)]


def _copied(part: _DataPart) -> OpenEXR.Part:
    """A second lossy compression would change its values."""
    header = _rewritten(part.header, lossless=True)
    return OpenEXR.Part(header, part.channels, header.pop("name"))


def _rewritten(old: dict[str, Any], *, lossless: bool) -> dict[str, Any]:
    outdated = ("channels", "chunkCount", "preview")
    header = {name: value for name, value in old.items() if name not in outdated}
    if lossless and header["compression"].name.removesuffix("_COMPRESSION") in _LOSSY:
        header["compression"] = OpenEXR.ZIP_COMPRESSION
    if "tiles" in header:
        header["tiles"].mode = OpenEXR.ONE_LEVEL
    return header


def _header_for(picture: Picture, native: _Native, *, lossless: bool) -> dict[str, Any]:
    header = _rewritten(native.header, lossless=lossless)
    if native.size != picture.pixels.shape[:2]:
        size = np.array(picture.pixels.shape[1::-1])
        growth = size / native.size[::-1]
        for name in _WINDOWS:
            first, last = header[name]
            corner, sides = np.rint(first * growth), np.rint((last - first + 1) * growth)
            header[name] = corner.astype(np.int32), (corner + sides - 1).astype(np.int32)
    return header

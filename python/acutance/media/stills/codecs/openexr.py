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
from acutance.media.colour import LINEAR
from acutance.media.limits import check_size
from acutance.media.metadata import ASPECT, THUMBNAIL, MetadataItem
from acutance.media.stills.picture import Picture, Still, Tags

_LOSSY = ("PXR24", "B44", "B44A", "DWAA", "DWAB", "LJ2K")
_WINDOWS = ("dataWindow", "displayWindow")
_STRUCTURAL = (
    *("channels", "chunkCount", "compression", "dwaCompressionLevel", "lineOrder", "tiles", "type"),
    *("version", "name", "screenWindowCenter", "screenWindowWidth", *_WINDOWS),
)
_PLAIN = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}


# Renderers put data in channels named R, G and B too, so the name of the layer or part decides.
_PICTURE_LAYER = re.compile(
    r"(.*\.)?(combined|beauty|rgba?|colou?r|image|composite|final(image)?|left|right|c)([._](left|right|l|r))?",
    re.IGNORECASE,
)
_DATA_PART = re.compile(
    r"\b(z|n|p|id|uv|st|z?depth|disparity|normals?|position|motion|vectors?|velocity|forward"
    r"|backward|crypto\w*|masks?|mattes?|index\w*)\b",
    re.IGNORECASE,
)
_BT709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)


class _Part(NamedTuple):
    header: dict[str, Any]
    channels: dict[str, Pixels]


@dataclass(frozen=True)
class _Native:
    header: dict[str, Any]
    types: dict[str, np.dtype[Any]]  # of the picture's channels, in order
    others: dict[str, Pixels]
    size: tuple[int, ...]
    before: list[_Part]  # since the picture before
    after: list[_Part]  # for the last picture, the rest
    is_further_view: bool  # in the part of the picture before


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
    count = sum(map(len, _pictures_among(headers)))
    if count == 0:
        names = sorted({each.name for header in headers for each in header["channels"]})
        raise ValueError(
            f"it has no colours or luminance, only the channels {', '.join(names)[:200]!r}"
        )
    return Still(_pictures(path, len(headers)), count)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    parts: list[_Part] = []
    for number, picture in enumerate(still.pictures):
        _add(picture, parts, str(number) if still.count > 1 else "", still, lossless=lossless)
    encoded = io.BytesIO()  # as with Pillow, so that no short write goes unnoticed
    named = [OpenEXR.Part(header, channels, header.pop("name")) for header, channels in parts]
    OpenEXR.File(named).write(encoded)
    path.write_bytes(encoded.getvalue())


def inventory(path: Path) -> Iterator[MetadataItem]:
    headers = [dict(part.header) for part in _opened(path, header_only=True).parts]
    for header, views in zip(headers, _pictures_among(headers), strict=True):
        names = {each.name for each in header["channels"]}
        yield from (MetadataItem("channels", name) for name in names.difference(*views))
        if "tiles" in header and header["tiles"].mode != OpenEXR.ONE_LEVEL:
            yield MetadataItem("reduced copies (mipmaps)")
        if not np.array_equal(*(header[each] for each in _WINDOWS)):
            yield MetadataItem("display window")
        for name in header.keys() - _STRUCTURAL:
            if name == "pixelAspectRatio":
                yield from [ASPECT] if header[name] != 1 else []
            else:
                yield THUMBNAIL if name == "preview" else MetadataItem("attributes", name)


def _opened(path: Path, *, header_only: bool = False) -> OpenEXR.File:
    with path.open("rb") as file:  # by name, it would take only UTF-8
        return OpenEXR.File(file, separate_channels=True, header_only=header_only)


def _pictures(path: Path, count: int) -> Iterator[Picture]:
    file = _opened(path)
    if len(file.parts) < count:  # it leaves out a part that it cannot read
        raise ValueError("it is damaged, or was cut short")
    pictures = _pictures_among([dict(part.header) for part in file.parts])
    last = max(index for index, views in enumerate(pictures) if views)
    data: list[_Part] = []
    for index, (part, views) in enumerate(zip(file.parts, pictures, strict=True)):
        header, channels = _data_of(part)
        others = {name: channels[name] for name in set(channels).difference(*views)}
        data += [] if views else [_Part(header, others)]
        for names in views:
            picture = Picture.of(np.dstack([channels[name] for name in names]), _tags(header))
            picture.alpha = picture.alpha and "premultiplied"
            types, size = {name: channels[name].dtype for name in names}, picture.pixels.shape[:2]
            is_last = index == last and names is views[-1]
            after = [_data_of(each) for each in file.parts[index + 1 :]] if is_last else []
            picture.native = _Native(header, types, others, size, data, after, names != views[0])
            data = []
            yield picture


def _data_of(part: OpenEXR.Part) -> _Part:
    return _Part(dict(part.header), {name: each.pixels for name, each in part.channels.items()})


def _tags(header: dict[str, Any]) -> Tags:
    stated = tuple(map(float, header.get("chromaticities", _BT709)))
    return Tags(
        cicp=LINEAR, chromaticities=None if np.allclose(stated, _BT709, 0, 1e-3) else stated
    )


def _pictures_among(headers: list[dict[str, Any]]) -> list[list[list[str]]]:
    """For each part, the channels of each of its views. The first part with colours is a picture,
    as renderers write them; a later one only if its name says so."""
    found: list[list[list[str]]] = []
    for header in headers:
        names, name = _picture_in(header), header.get("name", "")
        is_known = not any(found) or name.isdigit() or _PICTURE_LAYER.fullmatch(name)
        found.append(_views_of(names, header) if names and is_known else [])
    return found


def _views_of(names: list[str], header: dict[str, Any]) -> list[list[str]]:
    """A view's name comes just before a channel's own, though the first view's may be left out."""
    views, present = header.get("multiView", []), {each.name for each in header["channels"]}
    *layers, _ = names[0].split(".")
    layers = [each for each in layers if each not in views]
    siblings = ([".".join([*layers, view, name[-1]]) for name in names] for view in views)
    return [names, *(each for each in siblings if each != names and present.issuperset(each))]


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


def _add(picture: Picture, parts: list[_Part], name: str, still: Still, *, lossless: bool) -> None:
    native = picture.native if isinstance(picture.native, _Native) else None
    names = list(native.types) if native else [*("Y" if picture.model == "grey" else "RGB"), "A"]
    channels = {
        name: np.ascontiguousarray(plane, native.types[name] if native else None)
        for name, plane in zip(names, np.moveaxis(picture.pixels, 2, 0), strict=False)
    }
    header = {"name": name} | _PLAIN
    header |= _header_for(picture, native, lossless=lossless) if native else {}
    fitting = native if native and native.size == picture.pixels.shape[:2] else None  # its data
    if native and native.is_further_view and parts:
        parts[-1].channels.update(channels)
    elif fitting:
        parts += *map(_copied, fitting.before), _Part(header, channels | fitting.others)
    else:
        parts.append(_Part(header, channels))
    if fitting and (fitting.others or fitting.before or fitting.after):
        still.notes.append(f"{', '.join(names)} were sharpened, and the other channels copied")
        parts += map(_copied, fitting.after)


def _copied(part: _Part) -> _Part:
    """A second lossy compression would change its values."""
    return part._replace(header=_rewritten(part.header, lossless=True))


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

"""The formats that stills are written in, and what each can hold."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image, JpegImagePlugin, PngImagePlugin

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance.files._job import Job
from acutance.files._paths import failure, quoted

READABLE = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "PPM", "GIF")

_TAGS = {"icc_profile": "colour profile", "exif": "EXIF data", "xmp": "XMP data"}
_MODES = {
    "LA": "transparency",
    "RGBA": "transparency",
    "CMYK": "CMYK",
    "I;16": "16-bit samples",
    "F": "floating-point samples",
}


@dataclass(frozen=True)
class StillFormat:
    name: str  # Pillow's
    modes: tuple[str, ...]  # besides grey and RGB
    tags: tuple[str, ...] = tuple(_TAGS)


_JPEG = StillFormat("JPEG", ("CMYK",))
_TIFF = StillFormat("TIFF", tuple(_MODES), ("icc_profile", "xmp"))
_PNM = StillFormat("PPM", ("I;16",), ())
FORMATS = {
    ".png": StillFormat("PNG", ("LA", "RGBA", "I;16")),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".webp": StillFormat("WEBP", ("LA", "RGBA")),
    ".bmp": StillFormat("BMP", (), ()),
    ".pgm": _PNM,
    ".ppm": _PNM,
    ".pnm": _PNM,
}
_ORIENTATION = 274
_XMP_IN_TIFF = 700


def format_for(output: Path, *, lossless: bool) -> StillFormat:
    kind = FORMATS.get(output.suffix.lower())
    if kind is None:
        raise ArgumentError(
            f"the input is a still, so {quoted(output)} must end in {listed(FORMATS)}"
        )
    if lossless and kind is _JPEG:
        raise ArgumentError("JPEG cannot be lossless: write .png, .tif or .webp")
    return kind


def save(
    result: Image.Image, original: Image.Image, kind: StillFormat, draft: Path, job: Job
) -> list[str]:
    """Writes `result` with the tags of `original`, and names those that `kind` cannot hold."""
    if result.mode in _MODES and result.mode not in kind.modes:
        able = [suffix for suffix, other in FORMATS.items() if result.mode in other.modes]
        reason = f"that format cannot hold the input's {_MODES[result.mode]}; use {listed(able)}"
        raise failure("write", job.output, reason)

    present = [tag for tag in _TAGS if original.info.get(tag)]
    options = {tag: original.info[tag] for tag in present if tag in kind.tags}
    notes = [f"the {_TAGS[tag]} was not kept" for tag in present if tag not in kind.tags]
    if original.format == "MPO":
        notes.append("the JPEG's further pictures (a preview or an HDR gain map) were not kept")
    if "dpi" in original.info:
        options["dpi"] = original.info["dpi"]
    options |= _format_options(kind, original, lossless=job.encoding.lossless)
    try:
        result.save(draft, kind.name, **options)
    except (OSError, ValueError) as error:
        raise failure("write", job.output, error) from error
    return notes


def _format_options(kind: StillFormat, original: Image.Image, *, lossless: bool) -> dict[str, Any]:
    xmp = original.info.get("xmp")
    if kind is _JPEG and isinstance(original, JpegImagePlugin.JpegImageFile):
        return {
            "qtables": original.quantization,
            "subsampling": JpegImagePlugin.get_sampling(original),
            "progressive": "progressive" in original.info,
        }
    if kind is _JPEG:
        return {"quality": 95, "subsampling": 0}
    if kind.name == "WEBP":
        return {"quality": 95, "lossless": lossless, "exact": lossless}
    if kind is _TIFF:
        tags = {_ORIENTATION: original.getexif().get(_ORIENTATION), _XMP_IN_TIFF: xmp}
        kept = {tag: value for tag, value in tags.items() if value}
        return {"compression": "tiff_adobe_deflate", "tiffinfo": kept}
    if kind.name == "PNG":
        chunks = PngImagePlugin.PngInfo()
        for key, text in getattr(original, "text", {}).items():
            chunks.add_text(key, text)
        if xmp and original.format != "PNG":
            chunks.add_itxt("XML:com.adobe.xmp", xmp)
        if "gamma" in original.info:
            chunks.add(b"gAMA", round(original.info["gamma"] * 100_000).to_bytes(4))
        return {"pnginfo": chunks}
    return {}

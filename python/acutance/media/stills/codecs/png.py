"""PNG and APNG. Pillow would cut 16-bit colour to 8 bits, and merge frames that are alike."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, count
from pathlib import Path

import imagecodecs
from PIL import PngImagePlugin

from acutance.media.limits import check_size
from acutance.media.metadata import Likeness, MetadataItem
from acutance.media.paths import failure
from acutance.media.stills.codecs import pillow, png_chunks
from acutance.media.stills.codecs.png_chunks import SIGNATURE, Chunk
from acutance.media.stills.picture import Picture, Still, Tags

_FOR_DECODING = (b"tRNS", b"acTL", b"fcTL", b"fdAT")
_CRITICAL = (b"IHDR", b"PLTE", b"IDAT")
# A capital last letter forbids an editor to copy a chunk that it does not know. These are known.
_STILL_TRUE = (
    *(b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"cICP", b"mDCV", b"cLLI"),
    *(b"tIME", b"sPLT", b"pCAL", b"sCAL", b"sTER"),
)
_WANTED_EARLY = (b"eXIf", b"iTXt", b"tEXt", b"zTXt")  # many readers stop at the pixels
_GREY_TYPES = 0, 4
_EFFORT = 4  # of zlib's 9, which takes several times as long for 2 % less


@dataclass(frozen=True)
class _Native:
    before: list[Chunk]  # the pixels
    after: list[Chunk]


def read(path: Path) -> Still:
    with path.open("rb") as file:
        width, height, depth = struct.unpack(">IIB", file.read(25)[16:])
    check_size(path, width, height)
    png = path.read_bytes()
    chunks = list(png_chunks.chunks_in(png))
    tags = png_chunks.tags_in(chunks)
    tags.implied_icc = _profile_for(chunks)
    native = _native(chunks)
    for kind in (each.kind for each in chunks if each.kind[:1].isupper()):
        if kind not in _CRITICAL:
            raise ValueError(
                f"it has a critical chunk, {kind.decode('latin-1')!r}, that is unknown"
            )

    # Without the other chunks, a decoder has nothing to warn of, to refuse or to correct for.
    needed = [each for each in chunks if each.kind[:1].isupper() or each.kind in _FOR_DECODING]
    bare = b"".join([SIGNATURE, *(each.packed() for each in (*needed, Chunk(b"IEND", b"")))])
    if not any(each.kind == b"acTL" for each in chunks):
        picture = Picture.of(imagecodecs.png_decode(bare), tags)
        return Still([replace(picture, native=native)])
    if depth == 16:
        raise failure(
            "read", path, "a 16-bit animation can only be written as a video, such as .mkv"
        )
    image = pillow.open_as(PngImagePlugin.PngImageFile, path, bare)
    poster = bool(image.info.get("default_image"))
    pictures = (replace(each, native=native) for each in pillow.frames_of(image, tags))
    return Still(pictures, getattr(image, "n_frames", 1), image.info.get("loop", 0), poster=poster)


def write(path: Path, still: Still, *, lossless: bool) -> None:
    with path.open("wb") as file:
        file.write(SIGNATURE)
        file.writelines(chunk.packed() for chunk in _chunks(still))


def inventory(path: Path) -> Iterator[MetadataItem]:
    return png_chunks.inventory_in(path.read_bytes())


def _profile_for(chunks: list[Chunk]) -> bytes | None:
    if not (unusual := png_chunks.unusual_colours(chunks)):
        return None
    numbers = png_chunks.OF_SRGB | unusual
    x, y, *primaries = (each / 1e5 for each in numbers[b"cHRM"])
    is_grey = chunks[0].data[9] in _GREY_TYPES
    with suppress(RuntimeError, ValueError):  # they describe no colours
        profile = imagecodecs.cms_profile(
            "gray" if is_grey else "rgb",
            whitepoint=(x, y, 1),
            primaries=None if is_grey else primaries,
            gamma=1e5 / numbers[b"gAMA"][0],
        )
        return bytes(profile)
    return None


def _native(chunks: list[Chunk]) -> _Native:
    native = _Native([], [])
    is_late = False
    for chunk in chunks:
        is_late |= chunk.kind == b"IDAT"
        is_safe = chunk.kind[:1].islower() and chunk.kind[3:].islower()
        if chunk.kind == b"bKGD":
            native.before.extend(png_chunks.expanded_background(chunks))
        elif chunk.kind in _STILL_TRUE or chunk.kind in _WANTED_EARLY:
            native.before.append(chunk)
        elif is_safe:  # it must stay on its side of the pixels
            (native.after if is_late else native.before).append(chunk)
    return native


def _without_pictures(native: _Native, picture: Picture) -> _Native:
    """The EXIF and XMP data are written anew. An unknown chunk may be an editor's own copy."""

    def is_kept(chunk: Chunk) -> bool:
        is_known = chunk.kind in (*_STILL_TRUE, *_WANTED_EARLY, b"bKGD", b"pHYs", b"oFFs")
        is_safe = is_known or picture.likeness is not Likeness.UNKNOWN
        return is_safe and not png_chunks.may_hold_a_thumbnail(chunk)

    anew = png_chunks.chunks_for(Tags(exif=picture.tags.exif, xmp=picture.tags.xmp))
    return _Native([*filter(is_kept, native.before), *anew], [*filter(is_kept, native.after)])


def _chunks(still: Still) -> Iterator[Chunk]:
    pictures = iter(still.pictures)
    first = next(pictures)
    native = first.native if isinstance(first.native, _Native) else None
    if native and first.likeness is not Likeness.SAME:
        native = _without_pictures(native, first)
    poster = still.poster
    sequence = count()
    for index, picture in enumerate(chain([first], pictures)):
        pixels = picture.plain_pixels()
        header, *data = png_chunks.chunks_in(bytes(imagecodecs.png_encode(pixels, _EFFORT)))
        if index == 0:
            yield header
            before = native.before if native else png_chunks.chunks_for(first.tags)
            yield from (png_chunks.updated(each, first) for each in before) if native else before
            if still.plays is not None:
                yield Chunk(b"acTL", struct.pack(">II", still.count - poster, still.plays))
        if still.plays is not None and index >= poster:
            seconds = Fraction(picture.milliseconds / 1000)
            delay = seconds.limit_denominator(
                max(int(65535 / max(float(seconds), 1)), 1)
            ).as_integer_ratio()
            control = next(sequence).to_bytes(4) + header.data[:8] + struct.pack(">8xHH2x", *delay)
            yield Chunk(b"fcTL", control)
        for chunk in (each for each in data if each.kind == b"IDAT"):
            yield Chunk(b"fdAT", next(sequence).to_bytes(4) + chunk.data) if index else chunk
    yield from native.after if native else []
    yield Chunk(b"IEND", b"")

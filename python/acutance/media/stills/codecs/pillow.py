"""Between Pillow's images and pictures, for the formats whose samples Pillow keeps whole."""

import io
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageFile

from acutance.media.limits import MAX_PIXELS, check_size
from acutance.media.paths import failure
from acutance.media.stills import exif_block
from acutance.media.stills.picture import Picture, Tags

# An animation's encoder holds all its frames.
MAX_ANIMATION_PIXELS = 2 * MAX_PIXELS

_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}


def open_as(
    kind: type[ImageFile.ImageFile], path: Path, content: bytes | None = None
) -> ImageFile.ImageFile:
    """Not `Image.open`, whose own limit refuses a phone's 200 megapixels.

    An animation is read from its `content`, since no one would close the file if it is refused.
    """
    image = kind(path if content is None else io.BytesIO(content))
    try:
        check_size(path, *image.size)
        frames = getattr(image, "n_frames", 1)
        if frames * image.width * image.height > MAX_ANIMATION_PIXELS:
            reason = f"its {frames} frames have over {MAX_ANIMATION_PIXELS:,} pixels; write a video"
            raise failure("read", path, reason)
    except BaseException:
        image.close()
        raise
    return image


def tags_of(image: Image.Image) -> Tags:
    xmp = image.info.get("xmp")
    dpi = image.info.get("dpi")
    return Tags(
        icc=image.info.get("icc_profile") or None,
        exif=exif_block.bare(image.info.get("exif")),
        xmp=(xmp.encode() if isinstance(xmp, str) else xmp) or None,
        dpi=(float(dpi[0]), float(dpi[1])) if dpi and all(0 < n < math.inf for n in dpi) else None,
    )


def picture_of(image: Image.Image, tags: Tags) -> Picture:
    image.load()
    if image.mode == "CMYK":
        return Picture(np.array(image), "cmyk", tags)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if image.has_transparency_data:
        mode += "A"
    picture = Picture.of(np.array(image if image.mode == mode else image.convert(mode)), tags)
    picture.milliseconds = image.info.get("duration", 0)
    return picture


def frames_of(image: ImageFile.ImageFile, tags: Tags) -> Iterator[Picture]:
    """Each frame whole, as it is shown. Closes the image."""
    with image:
        for index in range(getattr(image, "n_frames", 1)):
            image.seek(index)
            yield picture_of(image, tags)


def image_of(picture: Picture) -> Image.Image:
    height, width, channels = picture.pixels.shape
    mode = "CMYK" if picture.model == "cmyk" else _MODES[channels]
    return Image.frombytes(mode, (width, height), np.ascontiguousarray(picture.pixels).data)


def save(image: Image.Image, path: Path, kind: str, **options: Any) -> None:
    """By way of memory: given a file, Pillow does not notice if its last write falls short."""
    path.write_bytes(encoded(image, kind, **options))


def encoded(image: Image.Image, kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()  # a buffer left in a traceback crashes Python 3.12.1


def tag_options(tags: Tags) -> dict[str, Any]:
    """For `Image.save`."""
    options = {
        "icc_profile": tags.icc,
        "exif": tags.exif and exif_block.PREFIX + tags.exif,
        "xmp": tags.xmp,
    }
    return {key: value for key, value in options.items() if value}


def animation_options(pictures: list[Picture]) -> dict[str, Any]:
    return {
        "save_all": True,
        "append_images": [image_of(each) for each in pictures[1:]],
        "duration": whole_durations(pictures, 1),
    }


def whole_durations(pictures: list[Picture], unit: int) -> list[int]:
    """In multiples of `unit` milliseconds, rounded so that the errors do not add up."""
    ends = np.rint(np.cumsum([0, *(each.milliseconds for each in pictures)]) / unit)
    return [unit * int(units) for units in np.diff(ends)]

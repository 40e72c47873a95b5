"""Encodes pictures for a browser."""

import base64
import io
import zlib
from typing import NamedTuple

import numpy as np
from PIL import Image

from acutance._pixels import Pixels

_OVERVIEW = 1600
_LONGEST_SIDE = 8192  # that browsers are sure to draw
_MOST_LOSSLESS = 4_000_000  # pixels


class Encoded(NamedTuple):
    data: bytes
    media_type: str
    digest: int

    @property
    def url(self) -> str:
        return f"data:{self.media_type};base64,{base64.b64encode(self.data).decode()}"


def image_of(pixels: Pixels, peak: float) -> Image.Image:
    """Of HxWx1 or HxWx3."""
    if pixels.dtype != np.uint8:
        codes = np.nan_to_num(pixels.clip(0, peak) * np.float32(255 / peak))
        pixels = np.rint(codes).astype(np.uint8)
    return Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)


def encoded(image: Image.Image) -> Encoded:
    """With no loss, unless it is large."""
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    kind = "png" if image.width * image.height <= _MOST_LOSSLESS else "jpeg"
    return _encoded(image, kind, compress_level=1, quality=96, subsampling=0)


def overview_of(pixels: Pixels, peak: float) -> str:
    step = max(max(pixels.shape[:2]) // (2 * _OVERVIEW), 1)
    image = image_of(pixels[::step, ::step], peak)
    image.thumbnail((_OVERVIEW, _OVERVIEW))
    return url_of(image, "jpeg", quality=90)


def url_of(image: Image.Image, kind: str, **options: int) -> str:
    return _encoded(image, kind, **options).url


def _encoded(image: Image.Image, kind: str, **options: int) -> Encoded:
    image.save(file := io.BytesIO(), kind, **options)
    return Encoded(file.getvalue(), f"image/{kind}", zlib.crc32(file.getbuffer()))

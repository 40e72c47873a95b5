"""The pictures by which a restoration is judged, for the guide and the report alike."""

import base64
import io
import zlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from acutance._geometry import checked_bits, peak_of
from acutance._holes import by_channel
from acutance._light import Levels
from acutance._pixels import Pixels
from acutance.files import Recipe, Sample
from acutance.measure._internal import Box, Luma, between_bars, cut
from acutance.psf._internal import Kernel, roughness, spectrum_of, trimmed
from acutance.restore._internal import Restorer, Settings, colours_of

CROP = 256

_OVERVIEW = 1600
_LONGEST_SIDE = 8192  # that browsers are sure to draw
_MOST_LOSSLESS = 4_000_000  # pixels
_WIDEST_MARGIN = 40
_LARGEST_TILE = 512


class Trial(NamedTuple):
    box: Box
    before: Pixels
    after: Pixels
    settings: Settings  # with nothing left open


class Encoded(NamedTuple):
    data: bytes
    media_type: str
    digest: int


class Views:
    """Small pictures are data URLs."""

    def __init__(self, sample: Sample) -> None:
        self._pixels, self._bits = colours_of(sample.one_moment()), sample.bits
        self._peak = peak_of(self._pixels.dtype, checked_bits(sample.bits))
        self._may_be_measurements = sample.may_be_measurements
        self.height, self.width = self._pixels.shape[:2]
        self._picture = between_bars(Luma(self._pixels, self._bits))

    def overview(self) -> str:
        step = max(max(self.width, self.height) // (2 * _OVERVIEW), 1)
        image = self._image(self._pixels[::step, ::step])
        image.thumbnail((_OVERVIEW, _OVERVIEW))
        return _url(image, "jpeg", quality=90)

    def original(self) -> Encoded:
        return self._encoded(self._pixels)

    def restored(
        self, recipe: Recipe, kernel: Kernel, progress: Callable[[int, int], None]
    ) -> Encoded:
        levels = Levels.of(self._peak, light=recipe.settings.light)
        result = np.array(self._pixels, order="C")
        make = partial(
            Restorer, kernel, recipe.settings, levels, region=recipe.region, progress=progress
        )
        channels = recipe.encoding.channels or ("all" if self._may_be_measurements else "luma")
        is_apart = channels == "all" and result.shape[2] >= 3
        (by_channel(make) if is_apart else make())(self._pixels, result)
        return self._encoded(result)

    def shown(self, pixels: Pixels) -> str:
        return _url(self._image(pixels), "png", compress_level=1)

    def spectrum(self, region: Box | None) -> str:
        return self.spectrum_of(cut(self._pixels, region or self._picture), 768)

    def spectrum_of(self, pixels: Pixels, side: int = 512) -> str:
        """From -0.5 to 0.5 cycles a pixel each way, and tilted so that a sharp photo's is flat."""
        tile = int(np.clip(min(pixels.shape[:2]) // 2, 128, _LARGEST_TILE))
        found = None
        if min(pixels.shape[:2]) >= 4:
            found = spectrum_of(Luma(pixels, self._bits), side=tile, tiles=24)
        if found is None:
            return _url(Image.new("L", (1, 1)), "png")
        # The tilt stops where only noise is left, which would outshine the rest.
        tilt = np.minimum(roughness(found.down[:, 0], found.across[0]), 0.6) + 1e-4
        logs = np.log(found.power * tilt + 1e-6)
        down, across = (np.indices((side, side)) + 0.5) / side - 0.5
        places = [
            np.sign(across) * down * found.shape[0] % found.shape[0],
            abs(across) * found.shape[1],
        ]
        logs = ndimage.map_coordinates(np.vstack([logs, logs[:1]]), places, order=1, mode="nearest")
        low, high = np.quantile(logs[np.hypot(down, across) < 0.3], (0.005, 0.998))
        grey = np.clip((logs - low) / max(high - low, 5), 0, 1) ** 0.8
        return _url(Image.fromarray(np.uint8(255 * grey)), "jpeg", quality=92)

    def most_detailed(self, region: Box | None) -> tuple[int, int]:
        """The middle of the crop that has most to show."""
        left, top, width, height = region or (0, 0, self.width, self.height)
        step = max(8, max(width, height) // 400)
        small = np.nan_to_num(Luma(cut(self._pixels, region), self._bits)[::step, ::step])
        detail = ndimage.gaussian_filter(
            abs(ndimage.laplace(small)), CROP / step / 4, mode="constant"
        )
        y, x = np.unravel_index(detail.argmax(), detail.shape)
        return left + int(x) * step, top + int(y) * step

    def trial(self, recipe: Recipe, kernel: Kernel, middle: tuple[int, int]) -> Trial:
        """A crop, restored with the settings that the whole would get, and its region's kernel."""
        region = recipe.region or self._picture
        left, top, width, height = region or (0, 0, self.width, self.height)
        if kernel.ndim == 4:
            place = np.array([(middle[1] - top) / height, (middle[0] - left) / width]).clip(0, 0.99)
            kernel = trimmed(kernel[tuple((place * kernel.shape[:2]).astype(int))])
        whole, margin = cut(self._pixels, region), min(max(kernel.shape), _WIDEST_MARGIN)
        x, y = (
            int(np.clip(at - CROP // 2, 0, max(size - CROP, 0)))
            for at, size in ((middle[0] - left, width), (middle[1] - top, height))
        )
        part = whole[max(y - margin, 0) : y + CROP + margin, max(x - margin, 0) : x + CROP + margin]
        inner = np.s_[min(y, margin) :, min(x, margin) :]
        before = part[inner][:CROP, :CROP]

        levels = Levels.of(self._peak, light=recipe.settings.light)
        after, settings = Restorer(kernel, recipe.settings, levels).preview(whole, part)
        box = left + x, top + y, before.shape[1], len(before)
        return Trial(box, before, after[inner][:CROP, :CROP], settings)

    def _encoded(self, pixels: Pixels) -> Encoded:
        image, file = self._image(pixels), io.BytesIO()
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        kind = "png" if image.width * image.height <= _MOST_LOSSLESS else "jpeg"
        image.save(file, kind, compress_level=1, quality=96, subsampling=0)
        return Encoded(file.getvalue(), f"image/{kind}", zlib.crc32(file.getbuffer()))

    def _image(self, pixels: Pixels) -> Image.Image:
        if pixels.dtype != np.uint8:
            codes = np.nan_to_num(pixels.clip(0, self._peak) * np.float32(255 / self._peak))
            pixels = np.rint(codes).astype(np.uint8)
        return Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)


def kernel_shown(kernel: Kernel) -> str:
    """A grid of kernels is shown as one picture."""
    grid = kernel.clip(0).reshape((1,) * (4 - kernel.ndim) + kernel.shape)
    side = max(kernel.shape[-2:]) + 2
    squares = np.pad(grid, [(0, 0), (0, 0), *(((side - n) // 2,) * 2 for n in kernel.shape[-2:])])
    squares /= squares.max(axis=(2, 3), keepdims=True)
    sheet = squares.swapaxes(1, 2).reshape(len(squares) * side, -1)
    # Lifted, or the faint stretches of a trail would not show.
    return _url(Image.fromarray(np.uint8(255 * sheet**0.7)), "png")


def _url(image: Image.Image, kind: str, **options: int) -> str:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return f"data:image/{kind};base64,{base64.b64encode(file.getvalue()).decode()}"

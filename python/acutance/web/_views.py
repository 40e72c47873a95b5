"""The pictures by which a restoration is judged, for the guide and the report alike."""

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
from acutance.web._pictures import Encoded, encoded, image_of, overview_of, url_of

CROP = 256

_WIDEST_MARGIN = 40
_LARGEST_TILE = 512


class Trial(NamedTuple):
    box: Box
    before: Pixels
    after: Pixels
    settings: Settings  # with nothing left open


class Views:
    """Small pictures are data URLs."""

    def __init__(self, sample: Sample) -> None:
        self._pixels, self._bits = colours_of(sample.one_moment()), sample.bits
        self._peak = peak_of(self._pixels.dtype, checked_bits(sample.bits))
        self._may_be_measurements = sample.may_be_measurements
        self.height, self.width = self._pixels.shape[:2]
        self._picture = between_bars(Luma(self._pixels, self._bits))

    def overview(self) -> str:
        return overview_of(self._pixels, self._peak)

    def original(self) -> Encoded:
        return encoded(image_of(self._pixels, self._peak))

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
        return encoded(image_of(result, self._peak))

    def shown(self, pixels: Pixels) -> str:
        return url_of(image_of(pixels, self._peak), "png", compress_level=1)

    def spectrum(self, region: Box | None) -> str:
        return self.spectrum_of(cut(self._pixels, region or self._picture), 768)

    def spectrum_of(self, pixels: Pixels, side: int = 512) -> str:
        """From -0.5 to 0.5 cycles a pixel each way, and tilted so that a sharp photo's is flat."""
        tile = int(np.clip(min(pixels.shape[:2]) // 2, 128, _LARGEST_TILE))
        found = None
        if min(pixels.shape[:2]) >= 4:
            found = spectrum_of(Luma(pixels, self._bits), side=tile, tiles=24)
        if found is None:
            return url_of(Image.new("L", (1, 1)), "png")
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
        return url_of(Image.fromarray(np.uint8(255 * grey)), "jpeg", quality=92)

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


def kernel_shown(kernel: Kernel) -> str:
    """A grid of kernels is shown as one picture."""
    grid = kernel.clip(0).reshape((1,) * (4 - kernel.ndim) + kernel.shape)
    side = max(kernel.shape[-2:]) + 2
    squares = np.pad(grid, [(0, 0), (0, 0), *(((side - n) // 2,) * 2 for n in kernel.shape[-2:])])
    squares /= squares.max(axis=(2, 3), keepdims=True)
    sheet = squares.swapaxes(1, 2).reshape(len(squares) * side, -1)
    # Lifted, or the faint stretches of a trail would not show.
    return url_of(Image.fromarray(np.uint8(255 * sheet**0.7)), "png")

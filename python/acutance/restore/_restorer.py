"""Runs a method over a picture, or a region of it, tile by tile."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from acutance._cpu import cores
from acutance._light import Levels
from acutance._pixels import Pixels
from acutance.measure._internal import Box, Luma, between_bars, checked_box, cut
from acutance.psf._internal import Kernel, trimmed
from acutance.restore._analysis import Analysis, analyse
from acutance.restore._method import Method
from acutance.restore._planes import store, to_planes, to_samples
from acutance.restore._settings import Settings
from acutance.restore._tiles import Interval, Tile, fade_into, regions_of, tiles_of

TileProgress = Callable[[int, int], object]

# A tile's side, and the kernels' widths around it. A linear filter is lean, and rings further.
_TILING = {False: (640, 3), True: (1280, 10)}
_IN_ONE_PIECE = 2_500_000  # samples, for a linear filter
_SAMPLES_AT_ONCE = 7_000_000  # at about 80 bytes each
_CHANGED = 1.5  # times the contrast
_MEMORY = 0.8  # of a video's settings, from one frame to the next


class Restorer:
    """For one picture, or for the frames of one video, whose settings then move slowly."""

    def __init__(
        self,
        kernel: Kernel,
        settings: Settings,
        levels: Levels,
        *,
        region: Box | None = None,
        threads: int | None = None,
        progress: TileProgress | None = None,
        is_steady: bool = False,
    ) -> None:
        """`kernel` may be a grid of them, for the regions of the picture.

        One that `is_steady` measures and plans anew only when the contrast has changed.
        """
        self._kernel, self._settings, self._levels = kernel, settings, levels
        self._region, self._progress = region, progress
        self._threads = threads or cores()
        self._found: Analysis | None = None
        self._is_steady, self._contrast = is_steady, 0.0
        self._method: Method | None = None
        self._of_regions: dict[int, Restorer] = {}

    def __call__(self, image: Pixels, out: Pixels) -> None:
        """`out` holds the picture already, and may be `image`. A fourth channel is left alone."""
        if self._kernel.size == 1 or self._settings.strength == 0:
            return
        pixels, target = colours_of(image), colours_of(out)
        if self._region is None:
            box = self._without_bars(pixels)
            pixels, target = cut(pixels, box), cut(target, box)
            pixels = pixels.copy() if np.may_share_memory(image, out) else pixels
            self._restore(pixels, target)
            return
        rows, columns = whole = self._rims_of(self._region, pixels.shape)
        part = pixels[rows.read, columns.read]
        restored = part.copy()
        self._restore(part, restored)
        self._blend(restored, target, whole)

    def preview(self, whole: Pixels, part: Pixels) -> tuple[Pixels, Settings]:
        """A part of a picture, quickly restored as the whole would be, and the settings for that.

        Both are HxWxC. The method is run on the brightness, and Wiener's filter gives the colour.
        """
        method, result = self._method_for(whole), part.copy()
        used = method.settings
        if self._kernel.size == 1 or used.strength == 0:
            return result, used
        planes = to_planes(part, self._levels)
        if len(planes) == 1:
            scene = method(planes, 1)
        else:
            brightness = method(planes.mean(axis=0, keepdims=True), 1)
            linear = Settings("wiener", used.noise, used.strength, used.light, used.sparkle)
            scene = Method(linear, self._kernel, method.found, clips=False)(planes, 1)
            scene = scene - scene.mean(axis=0) + brightness
        store(to_samples(scene, self._levels), result, self._levels)
        return result, used

    def _restore(self, pixels: Pixels, target: Pixels) -> None:
        """Both are HxWxC, and `target` starts as a copy of `pixels`."""
        if self._kernel.ndim == 2:
            self._run(self._method_for(pixels), pixels, target)
            return
        regions = regions_of(pixels.shape, self._kernel.shape)
        kernels = (trimmed(each) for row in self._kernel for each in row)
        for done, (region, kernel) in enumerate(zip(regions, kernels, strict=True), 1):
            rows, columns = region
            part = pixels[rows.read, columns.read]
            restored = part.copy()
            if kernel.size > 1:
                self._for_region(done, kernel)._restore(part, restored)
            self._blend(restored[rows.kept_of_read, columns.kept_of_read], target, region)
            if self._progress:
                self._progress(done, len(regions))

    def _for_region(self, number: int, kernel: Kernel) -> "Restorer":
        if number in self._of_regions:
            return self._of_regions[number]
        made = Restorer(
            kernel, self._settings, self._levels, threads=self._threads, is_steady=self._is_steady
        )
        if self._is_steady:
            self._of_regions[number] = made
        return made

    def _blend(self, restored: Pixels, target: Pixels, tile: Tile) -> None:
        place = target[tile[0].kept, tile[1].kept]
        blended = restored.astype(np.promote_types(restored.dtype, np.float32), copy=False)
        fade_into(blended, place, tile)
        store(blended, place, self._levels)

    def _without_bars(self, pixels: Pixels) -> Box | None:
        """A letterbox's bars were never blurred, and their edges would ring."""
        bits = self._levels.peak.bit_length() if pixels.dtype.name == "uint16" else None
        return between_bars(Luma(pixels, bits and max(bits, 8)))

    def _method_for(self, pixels: Pixels) -> Method:
        if not self._is_steady:
            return self._planned_for(pixels)
        contrast = float(to_planes(pixels[::7, ::7], self._levels).std())
        if (
            self._method is None
            or not 1 / _CHANGED < (contrast + 1) / (self._contrast + 1) < _CHANGED
        ):
            self._found = None
            self._method, self._contrast = self._planned_for(pixels), contrast
        return self._method

    def _planned_for(self, pixels: Pixels) -> Method:
        found = analyse(pixels, self._levels, self._kernel, self._settings.noise)
        if last := self._found:  # noise may rise at once, as after black frames
            noise, detail = (
                _MEMORY * a + (1 - _MEMORY) * b for a, b in zip(last[:2], found[:2], strict=True)
            )
            found = found._replace(noise=max(noise, 0.8 * found.noise), detail=detail)
        self._found = found
        # Floats that go beyond white were never clipped.
        clips = pixels.dtype.kind != "f" or not (pixels > 1.001).any()
        return Method(self._settings, self._kernel, found, clips=clips)

    def _run(self, method: Method, pixels: Pixels, target: Pixels) -> None:
        side, radius = _TILING[method.is_linear]
        if method.is_linear and pixels.size <= _IN_ONE_PIECE:
            side = max(pixels.shape)
        tiles = tiles_of(pixels.shape, self._kernel.shape, side, radius)
        largest = max(pixels[rows.read, columns.read].size for rows, columns in tiles)
        at_once = int(np.clip(_SAMPLES_AT_ONCE // largest, 1, min(self._threads, len(tiles))))

        def restored(tile: Tile) -> Pixels:
            rows, columns = tile
            planes = to_planes(pixels[rows.read, columns.read], self._levels)
            scene = method(planes, self._threads // at_once)
            return to_samples(scene[:, rows.kept_of_read, columns.kept_of_read], self._levels)

        pool = ThreadPoolExecutor(at_once, "acutance-restore")
        try:
            results = (pool.map if at_once > 1 else map)(restored, tiles)
            for done, (tile, samples) in enumerate(zip(tiles, results, strict=True), 1):
                self._blend(samples, target, tile)
                if self._progress:
                    self._progress(done, len(tiles))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _rims_of(self, region: Box, size: tuple[int, ...]) -> Tile:
        """The blend lies inside the region, and not along the picture's own borders."""

        def span(start: int, length: int, whole: int) -> Interval:
            rim = min(max(*self._kernel.shape[-2:], 12) // 2, length // 6)
            inside = slice(start, start + length)
            return Interval(
                inside, inside, rim if start > 0 else 0, rim if inside.stop < whole else 0
            )

        x, y, width, height = checked_box(region, size[1], size[0], 1, "region")
        return span(y, height, size[0]), span(x, width, size[1])


def colours_of(image: Pixels) -> Pixels:
    return image[..., None] if image.ndim == 2 else image[..., :3]

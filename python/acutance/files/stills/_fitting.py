"""Fits a picture to a format other than its own, and says what that costs."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from acutance._errors import ArgumentError
from acutance.files._paths import failure
from acutance.files.stills._formats import FORMATS, PNM, TIFF, StillFormat, usual
from acutance.files.stills._picture import Picture, Still, Tags

_TAGS = {"icc": "colour profile", "exif": "EXIF data", "xmp": "XMP data", "dpi": "resolution"}


class Fitting:
    def __init__(self, target: StillFormat, output: Path, *, lossless: bool) -> None:
        self._target = target
        self._output = output
        self._lossless = lossless
        self.lost: list[str] = []

    def check(self, still: Still) -> None:
        if still.count > 1:
            self._need("pages" if still.plays is None else "animation")

    def check_sides(self, picture: Picture) -> None:
        (height, width), target = picture.pixels.shape[:2], self._target
        if max(width, height) > target.longest_side or width * height > target.most_pixels:
            reason = f"{width}x{height} is too large for {target.name}; use {usual([TIFF])}"
            raise failure("write", self._output, reason)

    def __call__(self, picture: Picture) -> Picture:
        self.check_sides(picture)
        signed = picture.pixels.dtype.kind == "i"
        has_extra = picture.pixels.shape[2] > picture.colours + bool(picture.alpha)
        if picture.model in ("lab", "channels") or signed or has_extra:
            reason = f"only {usual([TIFF])} can hold Lab, signed samples or extra channels"
            raise failure("write", self._output, reason)
        if picture.model == "cmyk":
            self._need("cmyk")
        picture = self._with_held_tags(self._with_held_samples(picture))
        if self._target is PNM and self._output.suffix.lower() == ".pgm" and picture.model == "rgb":
            raise failure("write", self._output, "the input has colour; use '.ppm'")
        return picture

    def _need(self, ability: str) -> None:
        if ability not in self._target.holds:
            able = usual(each for each in FORMATS if ability in each.holds)
            what = ability.replace("cmyk", "CMYK")
            raise failure(
                "write", self._output, f"{self._target.name} cannot hold its {what}; use {able}"
            )

    def _lose_samples(self, what: str) -> None:
        if self._lossless:
            raise ArgumentError(
                f"{self._target.name} cannot hold the input's {what}, so it is not lossless"
            )
        self.lost.append(what)

    def _with_held_samples(self, picture: Picture) -> Picture:
        depths, is_real = self._target.depths, picture.pixels.dtype.kind == "f"
        depth = min((each for each in depths if each >= picture.depth), default=max(depths))
        flatten = picture.alpha is not None and "alpha" not in self._target.holds
        unusual = is_real or picture.inverted or picture.alpha == "premultiplied"
        if depth == picture.depth and not flatten and not unusual:
            return picture
        if is_real or depth < picture.depth:
            self._lose_samples("floating-point samples" if is_real else "bit depth")

        values = picture.pixels.astype(np.float32) / np.float32(picture.peak)
        colour, alpha = values[..., : picture.colours], values[..., picture.colours :]
        if picture.alpha == "premultiplied":
            np.divide(colour, alpha, out=colour, where=alpha > 0)
        if picture.inverted:
            colour[:] = 1 - colour
        if flatten and alpha.min() < 1:
            self._lose_samples("transparency")
        if flatten:
            paper = 0 if picture.model == "cmyk" else 1
            values = colour * alpha + paper * (1 - alpha)
        fitted = replace(
            picture,
            pixels=np.empty(0, np.uint8 if depth == 8 else np.uint16),
            bits=depth,
            inverted=False,
            alpha=None if flatten or not picture.alpha else "straight",
        )
        fitted.pixels = fitted.from_real(values * np.float32(fitted.peak))
        return fitted

    def _with_held_tags(self, picture: Picture) -> Picture:
        tags, holds = picture.tags, self._target.holds
        for name, what in _TAGS.items():
            if getattr(tags, name) and name not in holds:
                self.lost.append(what)
        if tags.cicp and not tags.cicp.is_usual and not tags.icc and "cicp" not in holds:
            self.lost.append("wide-gamut or HDR colour space")
        kept = Tags(**{name: value for name, value in vars(tags).items() if name in holds})
        pixels = picture.pixels if "exif" in holds else picture.upright()
        return replace(picture, tags=kept, pixels=pixels)

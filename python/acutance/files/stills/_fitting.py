"""Fits a picture's samples to the output's format, and says what that costs."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from acutance._errors import ArgumentError
from acutance._light import Levels
from acutance.files._paths import failure
from acutance.files._spans import Span
from acutance.files.stills._formats import FORMATS, JPEG, PNG, PNM, TIFF, StillFormat, usual
from acutance.files.stills._picture import Picture, Still, Tags


class Fitting:
    def __init__(self, target: StillFormat, output: Path, *, lossless: bool) -> None:
        if lossless and target is JPEG:
            raise ArgumentError("JPEG cannot be lossless: write .png, .tif or .webp")
        self._target = target
        self._output = output
        self._lossless = lossless
        self.lost: dict[str, None] = {}  # a set, in order

    def check(self, still: Still) -> None:
        if still.count > 1:
            self._need("pages" if still.plays is None else "animation")

    def check_sides(self, picture: Picture) -> None:
        (height, width), target = picture.pixels.shape[:2], self._target
        if max(width, height) > target.longest_side or width * height > target.most_pixels:
            reason = f"{width}x{height} is too large for {target.name}; use {usual([TIFF])}"
            raise failure("write", self._output, reason)

    def __call__(self, picture: Picture, *, is_native: bool = False) -> Picture:
        self.check_sides(picture)
        # The formats for measurements write back whatever they read.
        if is_native and picture.native and self._target.holds & {"floats", "signed"}:
            return picture
        has_extra = picture.pixels.shape[2] > picture.colours + bool(picture.alpha)
        if picture.model in ("lab", "channels") or has_extra:
            reason = f"Lab or extra channels can go only from one {usual([TIFF])} to another"
            raise failure("write", self._output, reason)
        if picture.model == "cmyk":
            self._need("cmyk")
        picture = picture if is_native else replace(picture, native=None)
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
        self.lost[what] = None

    def _holds_type_of(self, picture: Picture) -> bool:
        kind, holds = picture.pixels.dtype.kind, self._target.holds
        if kind == "f":
            is_double = picture.depth > 32
            return "floats" in holds and (not is_double or "signed" in holds)
        return picture.depth in self._target.depths and (kind == "u" or "signed" in holds)

    def _with_held_samples(self, picture: Picture) -> Picture:
        holds = self._target.holds
        alpha = "premultiplied" if "premultiplied" in holds else "straight"
        has_other_alpha = picture.alpha not in (None, alpha if "alpha" in holds else None)
        is_narrow = picture.range == "limited" and self._target is not PNG
        if self._holds_type_of(picture) and not (has_other_alpha or picture.inverted or is_narrow):
            return picture

        fitted = self._typed(picture)
        values = picture.pixels.astype(np.promote_types(picture.pixels.dtype, np.float32))
        colour, opacity = values[..., : picture.colours], values[..., picture.colours :]
        opacity /= picture.peak
        if picture.alpha == "premultiplied":
            np.divide(colour, opacity, out=colour, where=opacity > 0)
        keeps_values = fitted.pixels.dtype.kind == picture.pixels.dtype.kind == "f"
        keeps_values |= self._holds_type_of(picture) and not is_narrow
        span = picture.span or Span(*Levels.of(int(picture.peak), picture.range)[1:3])
        colour[:] = span.shares(colour)
        if picture.inverted:
            colour[:] = 1 - colour
        if picture.alpha and "alpha" not in holds:
            if opacity.min() < 1:
                self._lose_samples("transparency")
            paper = 0 if picture.model == "cmyk" else 1
            values = colour = colour * opacity + paper * (1 - opacity)
        elif picture.alpha and alpha == "premultiplied":
            colour *= opacity
        colour *= span.width if keeps_values else fitted.peak
        colour += span.low if keeps_values else 0
        values[..., picture.colours :] *= fitted.peak
        fitted.alpha = alpha if picture.alpha and "alpha" in holds else None  # type: ignore[assignment]
        fitted.pixels = fitted.from_real(values)
        if cicp := picture.tags.cicp:
            fitted.tags = replace(picture.tags, cicp=cicp._replace(full_range=True))
        return fitted

    def _typed(self, picture: Picture) -> Picture:
        """With no pixels yet, but of the type that the output takes."""
        fitted, depths = replace(picture, inverted=False), self._target.depths
        is_real = picture.pixels.dtype.kind == "f"
        if self._holds_type_of(picture):
            return fitted
        needed = int(picture.span.width).bit_length() if picture.span else picture.depth
        if not depths or (is_real and "floats" in self._target.holds):
            if picture.depth > 32 or (needed > 24 and not is_real):
                self._lose_samples("precision")
            return replace(fitted, pixels=np.empty(0, np.float32), bits=None)
        depth = min((each for each in depths if each >= needed), default=max(depths))
        if is_real:
            self._lose_samples("floating-point samples")
            depth = max(depths)
        elif depth < needed:
            self._lose_samples("bit depth")
        elif picture.pixels.dtype.kind == "i" and picture.pixels.min() < 0:
            self._lose_samples("negative samples")
        elif picture.span and picture.span.bits != depth:
            self._lose_samples("sample values, which were scaled to the format's range")
        sample = np.min_scalar_type(2**depth - 1)
        return replace(fitted, pixels=np.empty(0, sample), bits=depth, span=None)

    def _with_held_tags(self, picture: Picture) -> Picture:
        tags, holds = picture.tags, self._target.holds
        if tags.cicp and not tags.cicp.is_usual and not tags.icc and "cicp" not in holds:
            self.lost["wide-gamut or HDR colour space"] = None
        kept = Tags(**{name: value for name, value in vars(tags).items() if name in holds})
        pixels = picture.pixels if "exif" in holds else picture.upright()
        return replace(picture, tags=kept, pixels=pixels)

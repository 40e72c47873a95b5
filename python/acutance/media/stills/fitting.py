"""Fits a picture's samples to the output's format, and says what that costs."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from acutance._errors import ArgumentError
from acutance._light import Levels
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.still_formats import (
    FORMATS,
    JPEG,
    JPEG_XL,
    OPENEXR,
    PNG,
    PNM,
    TIFF,
    StillFormat,
    usual,
)
from acutance.media.stills.codecs.jxl_header import can_state
from acutance.media.stills.converting import differs_from_srgb, to_linear_light, to_srgb
from acutance.media.stills.picture import Picture, Still, Tags


class Fitting:
    def __init__(self, target: StillFormat, output: Path, *, lossless: bool) -> None:
        self._target = target
        self._output = output
        self._lossless = lossless
        # Sets, in order.
        self.lost: dict[str, None] = {}
        self.notes: dict[str, None] = {}

    def check(self, still: Still) -> None:
        if still.count > 1:
            self._need("pages" if still.plays is None else "animation")

    def check_sides(self, picture: Picture) -> None:
        (height, width), target = picture.pixels.shape[:2], self._target
        if max(width, height) > target.longest_side or width * height > target.most_pixels:
            reason = f"{width}x{height} is too large for {target.name}; use {usual([TIFF])}"
            raise failure("write", self._output, reason)

    def check_duration(self, frame: Picture) -> None:
        if frame.milliseconds > 1000 * (longest := self._target.longest_frame):
            raise ArgumentError(
                f"{self._target.name} cannot show a frame for {frame.milliseconds / 1000:g} s, "
                f"only for {longest:g}: raise --fps, or write .mkv"
            )

    def __call__(self, picture: Picture, *, is_native: bool = False) -> Picture:
        self.check_sides(picture)
        # The formats for measurements write back whatever they read.
        is_deep_jpeg = self._target is JPEG and picture.depth > 8
        if (
            is_native
            and picture.native
            and (is_deep_jpeg or self._target.holds & {"floats", "signed"})
        ):
            return picture
        has_extra = picture.pixels.shape[2] > picture.colours + bool(picture.alpha)
        if picture.model in ("lab", "channels") or has_extra:
            reason = f"Lab or extra channels can go only from one {usual([TIFF])} to another"
            raise failure("write", self._output, reason)
        if self._lossless and self._target is JPEG and not is_native:
            raise ArgumentError("JPEG cannot be lossless: write .png, .tif or .webp")
        if picture.model == "cmyk":
            self._need("cmyk")
        picture = picture if is_native else replace(picture, native=None)
        picture = picture if is_native else self._with_held_colours(picture)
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

    def _with_held_colours(self, picture: Picture) -> Picture:
        if (
            picture.tags.implied_icc and not picture.sample_range
        ):  # measurements are not for looking at
            picture = replace(picture, tags=replace(picture.tags, icc=picture.tags.implied_icc))
        if picture.model == "cmyk" or self._shows_colours_of(picture):
            return picture
        cicp = picture.tags.cicp
        if cicp and not cicp.is_known:
            reason = f"it cannot state the input's colour space (H.273's {cicp[0]}, {cicp[1]})"
            raise failure("write", self._output, f"{reason}; write .png or .avif")
        if self._lossless:
            raise ArgumentError(
                f"{self._target.name} cannot state the input's colour space, so it is not lossless"
            )
        is_real = picture.pixels.dtype.kind == "f"
        if self._target is OPENEXR or (
            is_real and cicp and cicp.is_linear and "floats" in self._target.holds
        ):
            self.notes["the colours were converted to linear light, in sRGB's primaries"] = None
            return to_linear_light(picture)
        self.notes[
            f"the colours were converted to sRGB, to look the same in {self._target.name}"
        ] = None
        picture, lost = to_srgb(picture)
        self.lost |= dict.fromkeys(lost)
        return picture

    def _shows_colours_of(self, picture: Picture) -> bool:
        """Whether viewers will give the samples the meaning that they had."""
        tags, holds = picture.tags, self._target.holds
        cicp, is_real = tags.cicp, picture.pixels.dtype.kind == "f"
        if tags.icc and "icc" in holds:
            return True
        states_cicp = cicp is not None and "cicp" in holds and not tags.chromaticities
        if states_cicp and cicp and not cicp.is_usual and not (is_real and cicp.is_linear):
            return self._target is not JPEG_XL or can_state(cicp)
        if tags.icc and differs_from_srgb(tags.icc, picture.colours):
            return False
        if is_real and cicp and cicp.is_linear:  # as floats are taken to be, and no whole numbers
            return "floats" in holds and (states_cicp or not tags.chromaticities)
        if self._target is OPENEXR:  # measurements have no curve to undo
            return not (cicp or tags.icc) and bool(
                is_real or picture.sample_range or picture.series
            )
        return cicp is None or cicp.is_usual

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
        sample_range = picture.sample_range or SampleRange(
            *Levels.of(int(picture.peak), picture.range)[1:3]
        )
        colour[:] = sample_range.shares(colour)
        if picture.inverted:
            colour[:] = 1 - colour
        if picture.alpha and "alpha" not in holds:
            if opacity.min() < 1:
                self._lose_samples("transparency")
            paper = 0 if picture.model == "cmyk" else 1
            values = colour = colour * opacity + paper * (1 - opacity)
        elif picture.alpha and alpha == "premultiplied":
            colour *= opacity
        colour *= sample_range.width if keeps_values else fitted.peak
        colour += sample_range.low if keeps_values else 0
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
        needed = (
            int(picture.sample_range.width).bit_length() if picture.sample_range else picture.depth
        )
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
        elif picture.sample_range and picture.sample_range.bits != depth:
            self._lose_samples("sample values, which were scaled to the format's range")
        sample = np.min_scalar_type(2**depth - 1)
        return replace(fitted, pixels=np.empty(0, sample), bits=depth, sample_range=None)

    def _with_held_tags(self, picture: Picture) -> Picture:
        tags, holds = picture.tags, self._target.holds
        kept = Tags(**{name: value for name, value in vars(tags).items() if name in holds})
        pixels = picture.pixels if "exif" in holds else picture.upright()
        return replace(picture, tags=kept, pixels=pixels)

"""A still in memory, whatever its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from acutance._light import Range
from acutance._pixels import Pixels
from acutance.media.colour import Chromaticities, Cicp
from acutance.media.metadata import Likeness, MetadataItem
from acutance.media.ranges import SampleRange
from acutance.media.stills.exif_block import turn_of

Model = Literal["grey", "rgb", "cmyk", "lab", "channels"]
# A preview is a reduced copy of another page. Masks and other data are never filtered.
Role = Literal["picture", "preview", "mask", "data"]
_COLOURS: dict[Model, int] = {"grey": 1, "rgb": 3, "cmyk": 4, "lab": 3}
_BEYOND_MEASURE = 1e30
INCH = 0.0254  # metres


@dataclass
class Tags:
    icc: bytes | None = None
    exif: bytes | None = None  # from its TIFF header on
    xmp: bytes | None = None
    dpi: tuple[float, float] | None = None
    cicp: Cicp | None = None
    chromaticities: Chromaticities | None = None  # in place of the primaries that `cicp` names
    implied_icc: bytes | None = None  # for other formats, where this one has a way of its own
    sample_range: SampleRange | None = None  # that the file says its samples have
    no_data: float | None = None  # the value of a pixel that was not measured


@dataclass
class Picture:
    """`pixels` are HxWxC: the colours, then alpha, then any extra channels."""

    pixels: Pixels
    model: Model
    tags: Tags = field(default_factory=Tags)
    alpha: Literal["straight", "premultiplied"] | None = None
    bits: int | None = None  # the significant ones, if fewer than the type has
    sample_range: SampleRange | None = None  # black and white, if they are not zero and the peak
    series: str = ""  # pages of one file that measure different things have different names
    role: Role = "picture"
    likeness: Likeness = Likeness.SAME  # to what was read
    enlargement: float = 1  # since it was read
    inverted: bool = False  # zero is white
    milliseconds: float = 0  # in an animation
    # What only the same format can use again, in a type of that format's own.
    native: object = None

    @classmethod
    def of(cls, pixels: Pixels, tags: Tags, *, bits: int | None = None) -> "Picture":
        """From grey or RGB, with or without alpha."""
        pixels = np.atleast_3d(pixels)
        channels = pixels.shape[2]
        alpha: Literal["straight"] | None = "straight" if channels in (2, 4) else None
        return cls(pixels, "grey" if channels < 3 else "rgb", tags, alpha, bits)

    @property
    def colours(self) -> int:
        return _COLOURS.get(self.model) or int(self.pixels.shape[2])

    @property
    def depth(self) -> int:
        return self.bits or 8 * self.pixels.itemsize

    @property
    def peak(self) -> float:
        kind = self.pixels.dtype.kind
        return 1.0 if kind == "f" else float(2 ** (self.depth - (kind == "i")) - 1)

    @property
    def range(self) -> Range:
        return "limited" if self.tags.cicp and not self.tags.cicp.full_range else "full"

    @property
    def is_data(self) -> bool:
        return self.role in ("mask", "data")

    @property
    def may_be_measurements(self) -> bool:
        """Deep RGB that states no colour space, as a microscope's channels are stored."""
        return self.model == "rgb" and self.depth > 8 and not (self.tags.icc or self.tags.cicp)

    def groups(self) -> list[Pixels]:
        """Views of the channels that are treated together."""
        pixels, colours = self.pixels, self.colours
        if self.model == "rgb":
            return [pixels[..., :3]]
        # Each ink; or lightness alone, which keeps the hue.
        groups = [pixels[..., c] for c in range(1 if self.model == "lab" else colours)]
        if self.model == "grey":  # a microscope's or satellite's further channels
            groups += [pixels[..., c] for c in range(colours + bool(self.alpha), pixels.shape[2])]
        return groups

    def holes_in(self, samples: Pixels) -> NDArray[np.bool_] | None:
        """The pixels that were not measured, if any. Maps and sky surveys mark them so."""
        kind, marks = samples.dtype.kind, []
        if self.tags.no_data is not None:
            marks.append(samples == self.tags.no_data)
        if kind == "f":
            marks.append(
                ~(abs(samples) <= min(_BEYOND_MEASURE, float(np.finfo(samples.dtype).max)))
            )
        elif kind == "i" and samples.itemsize > 1:
            marks.append(samples == np.iinfo(samples.dtype).min)
        if not any(each.any() for each in marks):
            return None
        return np.asarray(np.atleast_3d(np.any(marks, axis=0)).any(axis=2))

    def upright(self) -> Pixels:
        """A view of the pixels as they are shown."""
        return turn_of(self.tags.exif).upright(self.pixels)

    def plain_pixels(self) -> Pixels:
        """As encoders take them: contiguous, and with two axes if there is one channel."""
        return np.ascontiguousarray(
            self.pixels[..., 0] if self.pixels.shape[2] == 1 else self.pixels
        )

    def from_real(self, values: Pixels) -> Pixels:
        """Values in this picture's units, rounded and saturated to its type."""
        sample = self.pixels.dtype
        if sample.kind == "f":
            largest = np.finfo(sample).max
            return np.where(np.isfinite(values), values.clip(-largest, largest), values).astype(
                sample
            )
        least = -self.peak - 1 if sample.kind == "i" else 0
        whole: Pixels = np.rint(np.nan_to_num(values)).clip(least, self.peak)
        return whole.astype(sample)


@dataclass
class Still:
    """One picture, the pages of a document, or the frames of an animation."""

    pictures: Iterable[Picture]  # may be decoded one by one, and only once
    count: int = 1
    plays: int | None = None  # of an animation; 0 is for ever
    poster: bool = False  # the first picture is only for viewers that do not animate
    roles: Sequence[Role] = ()  # of each page, if the format tells them apart
    history: str = ""  # what was done to it
    lossy: bool = False
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # What XMP may declare, and a file of the same format carries along.
    attached: frozenset[MetadataItem] = frozenset()

    def with_only(self, *roles: Role) -> "Still":
        """A file of nothing but previews keeps those."""
        wanted = {*roles, *([] if "picture" in self.roles else ["preview"])}
        if not self.roles or wanted.issuperset(self.roles):
            return self
        kept = [each for each in self.roles if each in wanted]
        pictures = (each for each in self.pictures if each.role in wanted)
        return replace(self, pictures=pictures, count=len(kept), roles=kept)

    def tell_of_compression(self, format: str) -> None:
        """For a writer that has not stored the samples exactly."""
        if not self.lossy:
            advice = "--lossless" if format in ("AVIF", "HEIC") else ".png or .tif"
            self.warnings.append(
                f"the input is lossless, but this {format} is compressed with loss; "
                f"{advice} keeps every sample"
            )

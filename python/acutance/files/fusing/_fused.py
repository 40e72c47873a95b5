"""A finished fusion of files: its still, and what is said of it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from acutance._pixels import Pixels
from acutance.files.fusing._source import Source
from acutance.files.stills._resizing import resized
from acutance.filters import enlarge
from acutance.fusion import Fusion
from acutance.measure._internal import cut
from acutance.media.drafts import whole_or_nothing
from acutance.media.metadata import Likeness, lost_between
from acutance.media.ranges import SampleRange
from acutance.media.report import Summary
from acutance.media.still_formats import FITS, StillFormat, format_for
from acutance.media.stills import exif_block, xmp_packet
from acutance.media.stills.codecs import codec_of
from acutance.media.stills.fitting import Fitting
from acutance.media.stills.picture import Picture, Still, Tags
from acutance.media.stills.reading import blaming, inventory_of

_USUAL_DEPTHS = 8, 10, 16  # that viewers show


class Fused:
    def __init__(self, source: Source, fusion: Fusion) -> None:
        self.source, self.fusion, self.account = source, fusion, fusion.account
        self.reference = source.picture_at(self.account.reference)
        self.size = self._square_size(*fusion.size)

    @property
    def sentence(self) -> str:
        account = self.account
        reference = self.source.name_of(account.reference)
        if account.why_nothing:
            why = account.why_nothing
            return (
                f"The other frames added nothing: {why}. The still has only what {reference} shows."
            )
        words = f"Used {account.used:,} of {self.source.count:,} frames, around {reference}."
        if account.looked_at < self.source.count:
            words += " The view is lost beyond them."
        if not account.has_moved:
            words += " Nothing moved, so they give less noise, but no finer detail."
        return words

    def shown(self, pixels: Pixels) -> Pixels:
        """One of the fusion's pictures, with square pixels and from 0 to 1."""
        return self._squared(Picture.of(self.source.shown(pixels), Tags()))

    def save(self, output: Path, strength: float, *, lossless: bool, overwrite: bool) -> Summary:
        source, target = self.source, format_for(output)
        fitting = Fitting(target, output, lossless=lossless)
        picture = self._typed(self._whole(self.fusion.still(strength)), target)
        still = Still([fitting(picture)], lossy=source.is_lossy)
        still.history = f"fused from {self.account.used} frames"
        with whole_or_nothing(output, overwrite=overwrite, inputs=source.files) as draft:
            with blaming("write", output):
                codec_of(target).write(draft, still, lossless=lossless)
            kept = inventory_of(draft, target)
        said = source.report
        lost = lost_between(source.inventory_at(self.account.reference), kept)
        squared = ["the input's pixels are not square, so the still was stretched to look the same"]
        return replace(
            said,
            frames=1,
            lost=[*said.lost, *fitting.lost, *lost],
            warnings=[*said.warnings, *still.warnings],
            notes=[*said.notes, *still.notes, *fitting.notes, *squared * (source.aspect != 1)],
        ).summary()

    def _whole(self, colours: Pixels) -> Picture:
        """With the reference frame's alpha and tags, and with square pixels."""
        reference, region = self.reference, self.fusion.region
        if reference.alpha:
            alpha = np.array(cut(reference.pixels[..., -1], region), np.float32)
            larger = enlarge(alpha, np.empty(colours.shape[:2], np.float32))
            colours = np.dstack([colours, larger.clip(0, self.source.peak)])
        tags = _enlarged(reference.tags, len(colours) / region[3])
        picture = replace(reference, pixels=colours, tags=tags, likeness=Likeness.CHANGED)
        return replace(picture, pixels=self._squared(picture))

    def _squared(self, picture: Picture) -> Pixels:
        size = self._square_size(*picture.pixels.shape[1::-1])
        return picture.pixels if self.source.aspect == 1 else resized(picture, *size, enlarge)

    def _square_size(self, width: int, height: int) -> tuple[int, int]:
        aspect = float(self.source.aspect)
        return round(width * max(aspect, 1)), round(height / min(aspect, 1))

    def _typed(self, picture: Picture, target: StillFormat) -> Picture:
        """Whole numbers fill the most bits that the format has. Measurements keep their units."""
        source, values = self.source, picture.pixels
        is_whole = source.peak > 1 and source.white < 2**16 and source.is_from_zero
        if target is FITS or not is_whole:
            own = source.sample_range or SampleRange(0, source.peak)
            if picture.alpha:
                values[..., -1] /= source.peak
            sample_range = None if own == SampleRange(0, 1) else own
            return replace(picture, bits=None, sample_range=sample_range)
        usual = max((each for each in target.depths if each in _USUAL_DEPTHS), default=16)
        bits = max(usual, min(source.depth, int(source.white).bit_length()))
        typed = Picture(np.empty(0, np.min_scalar_type(2**bits - 1)), picture.model, picture.tags)
        typed.alpha, typed.bits = picture.alpha, bits
        whites = [source.white] * picture.colours + [source.peak] * bool(picture.alpha)
        values *= typed.peak / np.array(whites, np.float32)
        np.nan_to_num(values, copy=False).clip(0, typed.peak, out=values)
        typed.pixels = np.rint(values, out=values).astype(typed.pixels.dtype)
        return typed


def _enlarged(tags: Tags, scale: float) -> Tags:
    """With no other picture in them, which would show what a region leaves out."""
    exif = tags.exif and exif_block.enlarged(exif_block.without_pictures(tags.exif), scale)
    xmp = tags.xmp and xmp_packet.without_pictures(tags.xmp)
    xmp = xmp and xmp_packet.declaring_only(xmp, frozenset(), is_extended=False)
    dpi = tags.dpi and (tags.dpi[0] * scale, tags.dpi[1] * scale)
    return replace(tags, exif=exif, xmp=xmp, dpi=dpi, no_data=None)

"""How one frame is to be shown. In a broadcast, that changes from programme to programme."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, Self

import av

from acutance.media.colour import UNSPECIFIED
from acutance.media.video.parameters import (
    BOTTOM_FIRST,
    COLOUR_TAGS,
    PROGRESSIVE,
    TOP_FIRST,
    StreamParameters,
    field_order_of,
)

# What can change, in the words of warnings.
FIELDS, ASPECT, COLOURS = "field order", "pixel aspect", "colour space"
_UNSTATED = UNSPECIFIED, 0, UNSPECIFIED, UNSPECIFIED  # for each of the colour tags
_SAME_SHAPE = 0.02  # sizes are rounded to even numbers, and to macroblocks


class Presentation(NamedTuple):
    field_order: int
    aspect: Fraction  # of a pixel
    colours: tuple[int, ...]  # the values of `COLOUR_TAGS`

    @classmethod
    def of(cls, frame: av.VideoFrame, params: StreamParameters) -> Self:
        """Of a video's first frame."""
        order = PROGRESSIVE
        if params.interlaced:
            order = BOTTOM_FIRST[0] if params.field_order in BOTTOM_FIRST else TOP_FIRST[0]
        colours = tuple(int(getattr(frame, tag)) for tag in COLOUR_TAGS)
        return cls(order, params.aspect or Fraction(1), colours)

    def followed_by(self, frame: av.VideoFrame, aspect: Fraction) -> Self:
        """Of a later frame. Colour tags that it leaves unstated are taken to be these."""
        colours = (
            former if (own := int(getattr(frame, tag))) == unstated else own
            for tag, former, unstated in zip(COLOUR_TAGS, self.colours, _UNSTATED, strict=True)
        )
        if abs(aspect / self.aspect - 1) < _SAME_SHAPE:
            aspect = self.aspect
        return type(self)(field_order_of(frame, PROGRESSIVE), aspect, tuple(colours))

    def changes_from(self, other: Self) -> set[str]:
        names = FIELDS, ASPECT, COLOURS
        return {name for name, one, two in zip(names, self, other, strict=True) if one != two}

    def applied_to(self, params: StreamParameters) -> StreamParameters:
        interlaced = self.field_order != PROGRESSIVE
        return replace(
            params, interlaced=interlaced, field_order=self.field_order, aspect=self.aspect
        )


class Presented(NamedTuple):
    frame: av.VideoFrame
    presentation: Presentation

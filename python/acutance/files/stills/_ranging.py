"""Gives all the pages of a still, or the files of a sequence, one range."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from acutance.files._spans import Span, Survey
from acutance.files.stills._picture import Picture
from acutance.files.stills._reading import read_still


class Ranging:
    """The files are read through once more, a page at a time, if a picture turns out to need it."""

    def __init__(
        self, files: Sequence[Path], count: int, asked: Span | None, notes: list[str]
    ) -> None:
        """`count` is of the pictures in all the files."""
        self._notes = notes
        self._files, self._count, self._asked = files, count, asked
        self._spans: dict[np.dtype[Any], Span | None] = {}

    def __call__(self, picture: Picture) -> Picture:
        if self._is_in_doubt(picture):
            if picture.pixels.dtype not in self._spans:
                self._spans[picture.pixels.dtype] = self._span_for(picture)
            picture.span = self._spans[picture.pixels.dtype]
        return picture

    def _is_in_doubt(self, picture: Picture) -> bool:
        is_real = picture.pixels.dtype.kind == "f"
        if picture.model in ("lab", "cmyk") or (picture.alpha == "premultiplied" and not is_real):
            return False
        is_stated = picture.tags.icc or picture.tags.cicp or picture.depth < 16
        return bool(self._asked or is_real or not is_stated)

    def _span_for(self, first: Picture) -> Span | None:
        survey, tagged = Survey(first.pixels.dtype, first.peak), first.tags.span
        for picture in [first] if self._count == 1 else self._all():
            if picture.pixels.dtype != first.pixels.dtype:
                continue
            for group in picture.groups():
                survey.add(group)
            if tagged and (own := picture.tags.span):  # some programs tag each page's own extremes
                tagged = Span(min(tagged.low, own.low), max(tagged.high, own.high))
            if survey.fills_its_type and not (tagged or self._asked):
                break
        span, notes = survey.conclusion(self._asked, tagged)
        self._notes += notes
        return span

    def _all(self) -> Iterator[Picture]:
        for file in self._files:
            yield from read_still(file)[1].pictures

"""Gives all the pages of a still, or the files of a sequence, one range."""

from collections.abc import Iterator, Sequence
from pathlib import Path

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
        self._spans: dict[object, Span | None] = {}

    def __call__(self, picture: Picture) -> Picture:
        if self._is_in_doubt(picture):
            if _kind_of(picture) not in self._spans:
                self._survey_for(picture)
            picture.span = self._spans[_kind_of(picture)]
        return picture

    def _is_in_doubt(self, picture: Picture) -> bool:
        is_real, cicp = picture.pixels.dtype.kind == "f", picture.tags.cicp
        if picture.is_data or picture.model in ("lab", "cmyk"):
            return False
        if picture.alpha == "premultiplied" and not is_real:
            return False
        has_colours = picture.tags.icc or (cicp and (cicp.is_wide_or_hdr or not cicp.full_range))
        return bool(self._asked or is_real or not (has_colours or picture.depth < 16))

    def _survey_for(self, first: Picture) -> None:
        """And for every other kind that is met on the way."""
        surveys: dict[object, Survey] = {}
        tagged: dict[object, Span] = {}
        for picture in filter(self._is_in_doubt, [first] if self._count == 1 else self._all()):
            kind = _kind_of(picture)
            survey = surveys.setdefault(kind, Survey(picture.pixels.dtype, picture.peak))
            for group in picture.groups():
                holes = picture.holes_in(group)
                if (known := group if holes is None else group[~holes][:, None]).size:
                    survey.add(known)
            if own := picture.tags.span:  # some programs tag each page's own extremes
                former = tagged.get(kind, own)
                tagged[kind] = Span(min(former.low, own.low), max(former.high, own.high))
            is_settled = survey.fills_its_type and not (tagged or self._asked or self._spans)
            if is_settled and surveys.keys() == {_kind_of(first)}:
                break
        for kind, survey in surveys.items():
            self._spans[kind], notes = survey.conclusion(self._asked, tagged.get(kind))
            self._notes += notes

    def _all(self) -> Iterator[Picture]:
        for file in self._files:
            yield from read_still(file)[1].pictures


def _kind_of(picture: Picture) -> object:
    return picture.pixels.dtype, picture.series

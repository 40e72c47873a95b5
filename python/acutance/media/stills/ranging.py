"""Gives all the pages of a still, or the files of a sequence, one range."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from acutance.media.ranges import RangeEstimator, SampleRange
from acutance.media.stills.picture import Picture
from acutance.media.stills.reading import read_still


class SharedRange:
    """The files are read through once more, a page at a time, if a picture turns out to need it."""

    def __init__(
        self, files: Sequence[Path], count: int, asked: SampleRange | None, notes: list[str]
    ) -> None:
        """`count` is of the pictures in all the files."""
        self._notes = notes
        self._files, self._count, self._asked = files, count, asked
        self._ranges: dict[object, SampleRange | None] = {}

    def __call__(self, picture: Picture) -> Picture:
        if self._is_in_doubt(picture):
            if _kind_of(picture) not in self._ranges:
                self._estimate_for(picture)
            picture.sample_range = self._ranges[_kind_of(picture)]
        return picture

    def _is_in_doubt(self, picture: Picture) -> bool:
        is_real, cicp = picture.pixels.dtype.kind == "f", picture.tags.cicp
        if picture.is_data or picture.model in ("lab", "cmyk"):
            return False
        if picture.alpha == "premultiplied" and not is_real:
            return False
        has_colours = picture.tags.icc or (cicp and (cicp.is_wide_or_hdr or not cicp.full_range))
        return bool(self._asked or is_real or not (has_colours or picture.depth < 16))

    def _estimate_for(self, first: Picture) -> None:
        """And for every other kind that is met on the way."""
        estimators: dict[object, RangeEstimator] = {}
        tagged: dict[object, SampleRange] = {}
        for picture in filter(self._is_in_doubt, [first] if self._count == 1 else self._all()):
            kind = _kind_of(picture)
            estimator = estimators.setdefault(
                kind, RangeEstimator(picture.pixels.dtype, picture.peak)
            )
            for group in picture.groups():
                holes = picture.holes_in(group)
                if (known := group if holes is None else group[~holes][:, None]).size:
                    estimator.add(known)
            if own := picture.tags.sample_range:  # some programs tag each page's own extremes
                former = tagged.get(kind, own)
                tagged[kind] = SampleRange(min(former.low, own.low), max(former.high, own.high))
            is_settled = estimator.fills_its_type and not (tagged or self._asked or self._ranges)
            if is_settled and estimators.keys() == {_kind_of(first)}:
                break
        for kind, estimator in estimators.items():
            self._ranges[kind], notes = estimator.conclusion(self._asked, tagged.get(kind))
            self._notes += notes

    def _all(self) -> Iterator[Picture]:
        for file in self._files:
            yield from read_still(file)[1].pictures


def _kind_of(picture: Picture) -> object:
    return picture.pixels.dtype, picture.series

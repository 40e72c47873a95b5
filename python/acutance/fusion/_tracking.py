"""Follows a region of the reference frame through other frames."""

from collections.abc import Generator, Iterable
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._footage import Frame, Window
from acutance.fusion._planes import Codes, luma_of, smooth
from acutance.fusion._rigid import Fit, Level, mapped, shifted
from acutance.measure._internal import Box

_SEARCHED_SIDE, _LEAST_SIDE = 80, 10  # of the template at the level of the search
_LEAST_REACH = 32  # pixels; or else half the region's longer side
_FAR = 0.25  # how much less a match counts at the end of the reach, for patterns that repeat
_POINTS = 1500
_SURE, _LIKELY = 0.85, 0.5  # correlations
_ALIKE = 3.0  # codes: a featureless region is where it was, if it differs by no more
_PATIENCE = 25  # frames in a row without the region
_ZOOMS = 1 / 3, 6  # beyond these, a frame tells nothing, or the fit has gone astray
_FEATURED_SIDE = 900
_LEAST_MATCHES = 12


class Sighting(NamedTuple):
    number: int
    window: Window
    homography: Pixels  # from the window's pixels to the region's


class Tracker:
    def __init__(self, luma: Pixels, corner: tuple[int, int], codes: Codes) -> None:
        """`luma` is the region's, which lies at `corner` in the reference frame."""
        self._corner, self._codes, self._size = corner, codes, luma.shape[::-1]
        pyramid = [luma]
        while max(pyramid[-1].shape) > _SEARCHED_SIDE and min(pyramid[-1].shape) >= 2 * _LEAST_SIDE:
            pyramid.append(cv2.pyrDown(pyramid[-1]))
        self._levels = [
            Level(each, shifted(0, 0, 0.5**n), _POINTS) for n, each in enumerate(pyramid)
        ]
        self._reach = max(max(self._size) // 2, _LEAST_REACH)
        self._pattern = _detail_of(pyramid[-1])

    def follow(self, frames: Iterable[tuple[int, Frame]]) -> Generator[Sighting | None]:
        """The frames lead away from the reference. It gives None for one without the region."""
        homography, misses = shifted(*-np.array(self._corner)), 0
        for index, frame in frames:
            found = self._found_in(frame, homography)
            if found is None or not found[0].correlation > _SURE:
                guess = self._by_features(frame, homography)
                other = None if guess is None else self._found_in(frame, guess)
                if other and (found is None or other[0].correlation > found[0].correlation + 0.05):
                    found = other
            if found is None:
                yield None
                if (misses := misses + 1) == _PATIENCE:
                    return
                continue
            (homography, *_), window, box = found
            misses, onto = 0, homography @ shifted(*box[:2])
            yield Sighting(index, window, onto)

    def _found_in(self, frame: Frame, guess: Pixels) -> tuple[Fit, Window, Box] | None:
        around = self._box_in((frame.width, frame.height), guess, self._reach)
        if around is None:
            return None
        window = Window.of(frame, around)
        fit = self._fitted(luma_of(window.planes(self._codes)[0]), guess @ shifted(*around[:2]))
        if fit is None or not (fit.correlation > _LIKELY or fit.difference < _ALIKE):
            return None
        if (box := self._box_in(around[2:], fit.homography, 2)) is None:
            return None
        whole = fit._replace(homography=fit.homography @ shifted(-around[0], -around[1]))
        return whole, window.within(box), (around[0] + box[0], around[1] + box[1], *box[2:])

    def _fitted(self, luma: Pixels, guess: Pixels) -> Fit | None:
        pyramid = [luma]
        while len(pyramid) < len(self._levels):
            pyramid.append(cv2.pyrDown(pyramid[-1]))
        homography, fits = self._searched(pyramid[-1], guess), []
        # Half the size is near enough for what follows, and has less noise.
        for n in reversed(range(len(pyramid) > 2, len(pyramid))):
            if (fit := self._levels[n].fit(pyramid[n], homography, 2**n)) is None:
                return None
            homography = fit.homography
            fits.append(fit)
        return fits[0]._replace(homography=homography)

    def _searched(self, coarse: Pixels, guess: Pixels) -> Pixels:
        """The guess, moved to where the region matches best."""
        step = 2 ** (len(self._levels) - 1)
        reach = self._reach // step + 1
        onto = shifted(reach, reach, 1 / step) @ guess @ shifted(0, 0, step)
        size = [side + 2 * reach for side in self._pattern.shape[::-1]]
        scores = cv2.matchTemplate(
            cv2.warpPerspective(_detail_of(coarse), onto, size), self._pattern, cv2.TM_CCORR_NORMED
        )
        down, across = np.indices(scores.shape) - reach
        scores *= 1 - _FAR * np.hypot(down, across) / reach
        best = scores.argmax()
        if not scores.flat[best] > _LIKELY / 2:
            return guess
        return np.asarray(shifted(-step * across.flat[best], -step * down.flat[best]) @ guess)

    def _box_in(self, size: tuple[int, ...], homography: Pixels, margin: int) -> Box | None:
        """What a picture of that size shows of the region."""
        width, height = self._size
        corners = np.array([[[0, 0], [width, 0], [width, height], [0, height]]], float)
        outline = mapped(corners, np.linalg.inv(homography))[0].astype(np.float32)
        zoom = (max(cv2.contourArea(outline, oriented=True), 0) / (width * height)) ** 0.5
        if not (_ZOOMS[0] < zoom < _ZOOMS[1] and cv2.isContourConvex(outline)):
            return None
        left, top = (outline.min(axis=0) - margin * zoom).clip(0, size).astype(int).tolist()
        right, bottom = (outline.max(axis=0) + margin * zoom).clip(0, size).astype(int).tolist()
        has_room = min(right - left, bottom - top) >= min(*self._size, _LEAST_SIDE)
        return (left, top, right - left, bottom - top) if has_room else None

    @cached_property
    def _features(self) -> tuple[Pixels, Pixels]:
        return _features_of(self._levels[0].luma)

    def _by_features(self, frame: Frame, guess: Pixels) -> Pixels | None:
        """For a view that has jumped or turned, as from one photo to the next."""
        places, marks = self._features
        if len(places) < _LEAST_MATCHES:
            return None
        box = self._box_in((frame.width, frame.height), guess, 4 * self._reach)
        if box is None:
            return None
        others, their_marks = _features_of(luma_of(Window.of(frame, box).planes(self._codes)[0]))
        if len(others) < _LEAST_MATCHES:
            return None
        matches = cv2.BFMatcher(cv2.NORM_HAMMING, crossCheck=True).match(their_marks, marks)
        if len(matches) < _LEAST_MATCHES:
            return None
        theirs, ours = np.array([(each.queryIdx, each.trainIdx) for each in matches]).T
        found, agreeing = cv2.estimateAffinePartial2D(
            others[theirs] + np.array(box[:2], np.float32),
            places[ours],
            ransacReprojThreshold=max(max(self._size) / 100, 3),
        )
        if found is None or agreeing.sum() < _LEAST_MATCHES:
            return None
        return np.vstack([found, [0, 0, 1]])


def _detail_of(luma: Pixels) -> Pixels:
    return smooth(luma, 0.7) - smooth(luma, 5)


def _features_of(luma: Pixels) -> tuple[Pixels, Pixels]:
    """Their places, and their descriptors."""
    step = 1
    while max(luma.shape) > _FEATURED_SIDE:
        luma, step = cv2.pyrDown(luma), 2 * step
    if min(luma.shape) < 4 * _LEAST_SIDE:
        return np.empty((0, 2)), np.empty(0)
    stretched = cv2.normalize(luma, np.empty(0), 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    points, marks = cv2.ORB.create(600, edgeThreshold=15).detectAndCompute(stretched, None)
    return step * np.array([each.pt for each in points], np.float32), marks

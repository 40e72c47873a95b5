"""Reads the kernel off a night scene, where each small light has drawn it.

A streak is as crisp as a sharp picture, and often clipped, so sketching takes it for the scene.
What gives it away is that the same squiggle recurs.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from acutance.measure._internal import Reals
from acutance.psf._kernel import Kernel, stacked
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._trail import aligned, centred, cleaned, convolved, usual_level

_LARGEST = 1500**2
_BRIGHTEST_NIGHT = 120
_THICKEST = 13
_SHORTEST = 8
_THRESHOLDS = 12, 24, 48, 96  # code values above the ground
_MOST_MARKS = 16  # at each of those
_ALIKE = 0.7
_APART = 10
_FEWEST = 5
_DIMMEST_LAMP = 50  # of the brightest of them
_MOST_SYMMETRY = 0.72
_LEAST_COVERAGE = 0.82


class _Mark(NamedTuple):
    light: Kernel
    place: tuple[int, int]  # of its peak
    peak: float


def streak_of_lights(pyramid: Pyramid) -> Kernel | None:
    picture, longest = pyramid.at(0, _LARGEST), pyramid.longest
    if np.median(picture[::8, ::8]) > _BRIGHTEST_NIGHT:  # on paper, gaps in the print recur
        return None
    smooth = ndimage.gaussian_filter(picture, 0.7)
    above = smooth - ndimage.grey_opening(smooth, _THICKEST)
    marks = [each for level in _THRESHOLDS for each in _marks_in(above, level, longest)]
    if len(marks) < _FEWEST:
        return None
    likeness = _likeness([each.light for each in marks])

    def kin(index: int) -> list[int]:
        """Itself, and the marks like it, with each light only once."""
        found: list[int] = []
        for other in np.argsort(-likeness[index]):
            gaps = (np.subtract(marks[other].place, marks[each].place) for each in found)
            if likeness[index, other] > _ALIKE and all(np.hypot(*gap) > _APART for gap in gaps):
                found.append(int(other))
        return found

    def weight(family: list[int]) -> float:
        """A faint light shows only a part of the streak, so size counts for much."""
        agreement = float(np.sum(likeness[family[0], family[1:]] - _ALIKE))
        return float(agreement**0.5 * max(marks[family[0]].light.shape))

    family = max(map(kin, range(len(marks))), key=weight)
    if len(family) < _FEWEST or max(marks[each].peak for each in family) < _DIMMEST_LAMP:
        return None
    first = centred(marks[family[0]].light)
    lights = [aligned(centred(marks[each].light), first) for each in family]
    kernel = centred(cleaned(stacked(lights).sum(axis=0), 0.2, 0.1))
    # Lines, blots and windows recur in sharp pictures, and all look the same turned by half.
    if _likeness([kernel, kernel[::-1, ::-1]])[0, 1] > _MOST_SYMMETRY:
        return None
    return kernel if _coverage(above, kernel) >= _LEAST_COVERAGE else None


def _coverage(above: Reals, kernel: Kernel) -> float:
    """The share of all that is thin and bright which copies of the streak could have drawn.

    Letters recur too, but then the other letters are not made of that one.
    """
    core = (kernel > 0.7 * usual_level(kernel)).astype(np.float32)
    lit = above > np.maximum(0.12 * ndimage.maximum_filter(above, kernel.shape), _THRESHOLDS[0] / 2)
    fits = convolved(lit.astype(np.float32), core[::-1, ::-1]) > 0.85 * core.sum()
    drawn = convolved(fits.astype(np.float32), core) > 0.5
    energy = (above - _THRESHOLDS[0]).clip(0) ** 2
    return float(energy[ndimage.maximum_filter(drawn, 3)].sum() / energy.sum())


def _marks_in(above: Reals, level: float, longest: int) -> list[_Mark]:
    """The brightest shapes that stand alone at this level, and that it does not cut short."""
    parts, _ = ndimage.label(above > level, np.ones((3, 3)))
    marks = []
    for label, box in enumerate(ndimage.find_objects(parts), 1):
        if _SHORTEST <= max(each.stop - each.start for each in box) <= longest:
            light = np.where(parts[box] == label, above[box] - 0.7 * level, 0).astype(float)
            if (peak := float(light.max())) > 2 * level:
                y, x = np.unravel_index(light.argmax(), light.shape)
                marks.append(_Mark(light, (box[0].start + y, box[1].start + x), peak))
    return sorted(marks, key=lambda each: -each.peak)[:_MOST_MARKS]


def _likeness(lights: list[Kernel]) -> Reals:
    """For each pair, the correlation of their outlines where that is highest."""
    side = fft.next_fast_len(max(max(each.shape) for each in lights) + _THICKEST, real=True)
    padded = np.array([np.pad(k, [(0, side - n) for n in k.shape]) for k in lights], np.float32)
    padded -= ndimage.gaussian_filter(padded, (0, 4, 4), mode="wrap")
    padded /= np.linalg.norm(padded, axis=(1, 2), keepdims=True)
    waves = fft.rfft2(padded)
    likeness = np.zeros((len(lights), len(lights)))
    for index, own in enumerate(waves):
        overlaps = fft.irfft2(waves[index:] * own.conj(), (side, side))
        likeness[index, index:] = likeness[index:, index] = overlaps.max(axis=(1, 2))
    return likeness

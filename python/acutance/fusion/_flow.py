"""Moves each part of a frame on its own, where a rigid map does not fit."""

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._planes import grid_of, resized, sampled, slopes_of, smooth
from acutance.fusion._rigid import mapped
from acutance.fusion._template import Template

_LEAST_SIDE = 32  # for DIS
_WINDOW = 3.0  # the sigma of a patch, in pixels, for a sharp picture
_DAMPING = 0.6
_STEPS = 2
_BETTER = 0.65  # of the misfit so far, below which a freer map takes a patch over
_ASTRAY = 1.5  # times the variance that a patch may have
_FEW = 0.003  # the share of the patches that is not worth a freer map
_SMALL = 100_000  # pixels, up to which DIS looks at every one


def flowed(template: Template, luma: Pixels, onto: Pixels, rigid: Pixels) -> Pixels:
    """Each pixel's place in the template: as `onto` maps it to `rigid`, or where it fits better."""
    if min(luma.shape) < _LEAST_SIDE:
        return rigid
    patches = _Patches(template, luma, onto)
    places, misfit = patches.better_of(rigid, patches.misfit_of(rigid), rigid)
    allowed = np.median(misfit[::4, ::4]) + patches.means(template.slack_at(rigid))
    if np.mean(misfit > _ASTRAY * allowed) < _FEW:
        return places
    flow = _searched(luma, sampled(template.luma, rigid))
    return patches.better_of(places, misfit, mapped(grid_of(luma.shape) + flow, onto))[0]


def _searched(luma: Pixels, expected: Pixels) -> Pixels:
    low, high = cv2.minMaxLoc(expected)[:2]
    gain = 235 / max(high - low, 20)
    first, second = (
        cv2.convertScaleAbs(each, alpha=gain, beta=10 - gain * low) for each in (luma, expected)
    )
    search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_FAST)
    search.setFinestScale(int(np.ceil(max(np.log2(luma.size / _SMALL) / 2, 0))))
    return search.calc(first, second, np.zeros((*luma.shape, 2), np.float32))


class _Patches:
    """They overlap, with one for each 2x2 pixels."""

    def __init__(self, template: Template, luma: Pixels, onto: Pixels) -> None:
        self._template, self._luma, self._onto = template, luma, onto
        self._window = _WINDOW * max(template.blur, 1)

    def means(self, plane: Pixels) -> Pixels:
        return smooth(cv2.pyrDown(plane), self._window / 2)

    def misfit_of(self, places: Pixels) -> Pixels:
        error = np.square(self._luma - sampled(self._template.luma, places))
        return self.means(error * self._template.covers(places))

    def better_of(self, places: Pixels, misfit: Pixels, start: Pixels) -> tuple[Pixels, Pixels]:
        """Patch by patch: `places` with their `misfit`, or those that are found from `start`."""
        for _ in range(_STEPS):
            start = self._stepped(start)
        other = self.misfit_of(start)
        is_better = other < _BETTER * misfit
        if is_better.mean() < _FEW:
            return places, misfit
        mask = resized(is_better.view(np.uint8), self._luma.shape[::-1], cv2.INTER_NEAREST)
        return cv2.copyTo(start, mask, places.copy()), np.where(is_better, other, misfit)

    def _stepped(self, places: Pixels) -> Pixels:
        """Lucas and Kanade's step, damped where the misfit outweighs the slopes."""
        expected = sampled(self._template.luma, places)
        error = (self._luma - expected) * self._template.covers(places)
        x, y = slopes_of(expected)
        xx, xy, yy, xe, ye, ee = (
            self.means(a * b)
            for a, b in ((x, x), (x, y), (y, y), (x, error), (y, error), (error, error))
        )
        damping = _DAMPING * ee + 0.01
        xx += damping
        yy += damping
        determinant = xx * yy - xy * xy
        step = cv2.merge([(yy * xe - xy * ye) / determinant, (xx * ye - xy * xe) / determinant])
        step = cv2.transform(step, self._onto[:2, :2])
        return places + cv2.pyrUp(step, dstsize=self._luma.shape[::-1])

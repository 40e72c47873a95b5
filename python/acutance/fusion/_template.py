"""What is known of the scene so far, on a grid twice as fine as the reference frame's."""

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._planes import luma_of, resized, sampled, slopes_of, smooth
from acutance.fusion._rigid import Level, shifted

FINE = 2
TO_FINE = shifted((FINE - 1) / 2, (FINE - 1) / 2, FINE)

_POINTS = 6000
_SLACK = 0.25  # pixels by which a frame may be out of place, or seem so through its aliasing
# It keeps the variance of white noise, and is blind to edges along the axes.
_FINEST = np.array([1, -2, 1], np.float32) / 6**0.5
# Stripes along an axis, so fine that they alias and seem to lie elsewhere in each frame.
_NYQUIST = np.array([[1, -4, 6, -4, 1]], np.float32) / 16
_ALIASED = 3.0


class Template:
    def __init__(self, planes: Pixels, reference: Pixels, blur: float) -> None:
        """`reference` is that frame's luma, and `blur` is in its pixels."""
        self.planes, self.luma, self.blur = planes, luma_of(planes), blur
        self.level = Level(self.luma, TO_FINE, _POINTS)
        across, down = slopes_of(resized(self.luma, reference.shape[::-1], cv2.INTER_AREA))
        grain = np.square(cv2.sepFilter2D(reference, -1, _FINEST, _FINEST))
        for kernel in _NYQUIST, _NYQUIST.T:
            grain += _ALIASED * np.square(cv2.filter2D(reference, -1, kernel))
        grain = smooth(grain, 2.4)
        self._slack = grain + _SLACK**2 * smooth(across * across + down * down, 1.5)

    def slack_at(self, places: Pixels) -> Pixels:
        """The variance that a fitting sample may have there, beyond its frame's usual noise."""
        return sampled(self._slack, cv2.transform(places, np.linalg.inv(TO_FINE)[:2]))

    def covers(self, places: Pixels) -> Pixels:
        height, width = self.luma.shape
        return np.asarray(cv2.inRange(places, (0, 0), (width - 1, height - 1)) > 0)

"""Print, which defeats the usual search: its lines repeat, and its strokes are too thin for edges.

But most of a page is bare paper, and ink only ever darkens it (Pan and others, 2014). That guides
the sketch.
"""

from typing import Self

import numpy as np
from scipy import ndimage

from acutance.measure._internal import Reals
from acutance.psf._kernel import Kernel
from acutance.psf._shake._coarse_to_fine import CoarseToFine
from acutance.psf._shake._pyramid import Pyramid
from acutance.psf._shake._sketching import ON_PAPER
from acutance.psf._shake._trail import POINT

_THUMBNAIL, _AREA = 60_000, 150_000
_BARE = 0.12  # of the ink's depth, as is the next
_MOST_SHADING = 0.3
_SHORT = 45  # a longer kernel could copy a line of print onto the next
_FIRST_SIDE = 45


class Page:
    def __init__(self, samples: Reals) -> None:
        """`samples` are 0 on the paper, and below that on the ink."""
        self._pyramid = Pyramid(samples)
        self._pyramid.longest = min(self._pyramid.longest, max(_SHORT, self._pyramid.side // 14))

    @classmethod
    def of(cls, pyramid: Pyramid) -> Self | None:
        """None unless it could be marks on an even ground, be they dark or light."""
        level = max(round(np.log2(pyramid.area(0) / _THUMBNAIL)), 0)
        small = ndimage.uniform_filter(pyramid.at(level, 2 * _THUMBNAIL), 3)
        for sign in 1, -1:
            window = min(small.shape) // 5 + 3
            paper = ndimage.uniform_filter(ndimage.grey_closing(sign * small, window), window)
            ink = paper - sign * small
            depth, shading = np.quantile(ink, 0.99), np.ptp(np.quantile(paper, (0.05, 0.95)))
            bare = ink[abs(ink) < _BARE * depth]
            if bare.size and shading < _MOST_SHADING * depth:
                paper -= np.median(bare)  # a closing lies on the noise's peaks
                zoom = np.divide(pyramid.samples.shape, paper.shape)
                return cls(sign * pyramid.samples - ndimage.zoom(paper, zoom, order=1))
        return None

    def kernel(self) -> Kernel:
        levels = CoarseToFine(self._pyramid, _AREA // 2, _AREA)
        return levels.refined(POINT, levels.first_level(_FIRST_SIDE), 0, ON_PAPER)

"""Carries a kernel from coarse levels of a pyramid to fine ones."""

import math

from acutance.psf._kernel import Kernel
from acutance.psf._shake._polishing import polished
from acutance.psf._shake._pyramid import STEP, Pyramid
from acutance.psf._shake._sketching import FINE, USUAL, Regularisation, sketched
from acutance.psf._shake._trail import POINT, centred, scaled, with_room

_FIRST_SIZE = 7  # of the longest kernel, on the coarsest level
_FINEST_DISCOUNT = 0.35  # finer levels can afford more edges
_CONTRAST_REACH = 8
_MARGIN, _LAST_MARGIN = 7, 3
_COARSEST_MIDDLE, _SMALLEST_MIDDLE = 4, 60  # a level, and its side
_ROUNDS, _FINE_ROUNDS = 6, 4
_POLISHING_ROUNDS = 3  # more would thin a real trail below the lens's own width


class CoarseToFine:
    """Levels down to `middle` are cheap, and have `coarse_area` pixels at most."""

    def __init__(self, pyramid: Pyramid, coarse_area: int, fine_area: int) -> None:
        self._pyramid, self._coarse_area, self._fine_area = pyramid, coarse_area, fine_area
        self._longest = pyramid.longest
        halvings = math.ceil(math.log2(pyramid.area(0) / coarse_area))
        self.middle = max(min(halvings, self._level_of(_SMALLEST_MIDDLE), _COARSEST_MIDDLE), 0)
        self._top = max(math.log(self._longest / _FIRST_SIZE, STEP), 1)

    def first_level(self, smallest_side: int) -> int:
        return max(min(int(self._top + 1), self._level_of(smallest_side)), self.middle)

    def refined(
        self, kernel: Kernel, first: int, last: int, regularisation: Regularisation = USUAL
    ) -> Kernel:
        """It takes a kernel for the first level, and gives one for the last."""
        for level in range(first, last - 1, -1):
            area = self._coarse_area if level >= self.middle else self._fine_area
            picture = self._pyramid.at(level, area)
            kernel = kernel if level == first else scaled(kernel, STEP)
            kernel = sketched(
                picture,
                with_room(kernel, _MARGIN, self._radius_at(level)),
                regularisation,
                reach=max(round(_CONTRAST_REACH / STEP**level), 1),
                discount=_FINEST_DISCOUNT ** max(1 - level / self._top, 0),
                rounds=_ROUNDS if picture.size <= 2 * self._coarse_area else _FINE_ROUNDS,
            )
        return centred(kernel)

    def outline(self, regularisation: Regularisation, smallest_side: int) -> Kernel:
        """From nothing, to the middle level."""
        return self.refined(POINT, self.first_level(smallest_side), self.middle, regularisation)

    def adapted(self, kernel: Kernel) -> Kernel:
        """The same from a kernel at the picture's own scale, which is nearly right."""
        return self.refined(scaled(kernel, STEP**-self.middle), self.middle, self.middle, FINE)

    def finished(self, kernel: Kernel) -> Kernel:
        """From the middle level to the picture's own scale."""
        # There polishing stands in for the sketch, unless the picture is small.
        last = min(int(self._pyramid.area(0) > self._fine_area / 2), self.middle)
        if self.middle > last:
            kernel = self.refined(scaled(kernel, STEP), self.middle - 1, last, FINE)
        kernel = with_room(scaled(kernel, STEP**last), _LAST_MARGIN, self._radius_at(0))
        return centred(polished(self._pyramid.at(0, self._fine_area), kernel, _POLISHING_ROUNDS))

    def _level_of(self, side: int) -> int:
        """The coarsest that is this many pixels each way."""
        return math.floor(math.log(self._pyramid.side / side, STEP))

    def _radius_at(self, level: int) -> int:
        return int(self._longest / STEP**level / 2) + 2

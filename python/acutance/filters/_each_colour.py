"""Runs a filter of grey pictures on red, green and blue in turn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acutance._geometry import check_out
from acutance._pixels import Pixels
from acutance.filters._passes import Pass, run_enlarging, run_passes


class EachColour(NamedTuple):
    passes: Sequence[Pass]  # one for each colour

    def run(self, source: Pixels, target: Pixels, /) -> bool:
        check_out(target, source)
        np.copyto(target, source)
        for channel, own in enumerate(self.passes):
            run_passes([own], target[..., channel], target[..., channel])
        return True


class EachChannelLarger(NamedTuple):
    passes: Sequence[Pass]  # one for each channel

    def run(self, source: Pixels, target: Pixels, /) -> bool:
        for channel, own in enumerate(self.passes):
            run_enlarging(own, source[..., channel], target[..., channel])
        return True

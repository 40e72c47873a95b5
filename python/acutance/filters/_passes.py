"""What a pass over a picture is, and how several are run."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from acutance._geometry import check_out
from acutance._pixels import Pixels


class Pass(Protocol):
    def run(self, source: Pixels, target: Pixels, /) -> bool:
        """False, with nothing done, if the arrays' memory cannot be used as it is."""


def run_passes(passes: Sequence[Pass], image: Pixels, out: Pixels) -> None:
    for done, each in enumerate(passes):
        if not each.run(image, out):
            _run_on_copy(passes[done:], image, out)
            return
        image = out


def run_enlarging(each: Pass, image: Pixels, out: Pixels) -> None:
    """`out` has been checked."""
    if each.run(image, out):
        return
    plain, larger = (
        np.array(image, image.dtype.name, order="C"),
        np.empty(out.shape, out.dtype.name),
    )
    if not each.run(plain, larger):
        raise AssertionError("the core refused a plain array")
    np.copyto(out, larger)


def _run_on_copy(passes: Sequence[Pass], image: Pixels, out: Pixels) -> None:
    """For memory that the core cannot take: odd strides, a foreign byte order, an overlap."""
    check_out(out, image)
    plain = np.array(image, dtype=image.dtype.name, order="C")
    for each in passes:
        if not each.run(plain, plain):
            raise AssertionError("the core refused a plain array")
    np.copyto(out, plain)

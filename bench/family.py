"""The masking family on one thread, beside the same formulas in OpenCV and NumPy."""

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench._formulas import FORMULAS, Formula
from bench._measuring import Row, interleaved, machine, print_table, verdict
from bench._ours import ours
from bench._pictures import grey, photos

NARROW = (
    ac.DualSpot(),
    ac.Homomorphic(2),
    ac.MultiplicativeMask(2),
    ac.PhotographicMask(2),
    ac.Transparencies(0, 2),
    ac.FluoroDodge(1.5, 1.5),
    ac.Herschel(0, 2),
    ac.VelocityDodge(2),
    ac.ClosedLoopDodge(2),
)


def peer(formula: Formula, filter: ac.Filter, image: Pixels) -> Pixels:
    """Colour goes by way of YCrCb."""
    planes = (
        list(cv2.split(cv2.cvtColor(image, cv2.COLOR_BGR2YCrCb))) if image.ndim == 3 else [image]
    )
    planes[0] = cv2.convertScaleAbs(np.maximum(formula(filter, planes[0].astype(np.float32)), 0))
    return cv2.cvtColor(cv2.merge(planes), cv2.COLOR_YCrCb2BGR) if image.ndim == 3 else planes[0]


def compared(filter: ac.Filter, colour: Pixels) -> tuple[Row, dict[str, float]]:
    formula, plain = FORMULAS[type(filter)], grey(colour)
    difference = cv2.absdiff(ac.sharpen(plain, filter), peer(formula, filter, plain)).mean()
    times = interleaved(
        {
            "grey": ours(filter, plain),
            "grey peer": partial(peer, formula, filter, plain),
            "BGR": ours(filter, colour),
            "BGR peer": partial(peer, formula, filter, colour),
            "linear": ours(ac.Chain(filter, light="linear"), colour),
        },
        seconds=1,
    )
    speeds = (f"{times[n]:.1f} ms, {times[f'{n} peer'] / times[n]:.1f}x" for n in ("grey", "BGR"))
    return (filter.text, *speeds, f"{times['linear']:.1f} ms", f"{difference:.2f}"), times


def at_the_defaults() -> Iterator[Row]:
    colour = next(iter(photos((1280, 720)).values()))
    for kind in FORMULAS:
        row, times = compared(kind(), colour)
        yield *row, verdict(max(times["grey"], times["BGR"], times["linear"]) <= 1000 / 30)


def with_a_narrow_spot() -> Iterator[Row]:
    colour = next(iter(photos().values()))
    for filter in NARROW:
        row, times = compared(filter, colour)
        yield *row, verdict(all(times[f"{n} peer"] >= 1.5 * times[n] for n in ("grey", "BGR")))


if __name__ == "__main__":
    cv2.setNumThreads(1)
    # Once it has freed so large a block, glibc keeps the peer's temporary planes. Otherwise their
    # page faults would take a third of the peer's time, in some runs and not in others.
    np.empty(32_000_000, np.uint8)
    print(machine())
    header = "Filter", "Grey", "BGR", "BGR in linear light", "Mean difference in codes"
    title = "time a frame, and times as fast as the peer"
    print_table(f"720p: {title}", (*header, "30 fps"), at_the_defaults())
    print_table(f"1080p, with a narrow spot: {title}", (*header, "1.5x"), with_a_narrow_spot())

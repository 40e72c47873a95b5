"""The masking family at 720p on one thread, beside the same formulas in OpenCV and NumPy."""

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


def peer(formula: Formula, filter: ac.Filter, image: Pixels) -> Pixels:
    """Colour goes by way of YCrCb."""
    planes = (
        list(cv2.split(cv2.cvtColor(image, cv2.COLOR_BGR2YCrCb))) if image.ndim == 3 else [image]
    )
    planes[0] = cv2.convertScaleAbs(np.maximum(formula(filter, planes[0].astype(np.float32)), 0))
    return cv2.cvtColor(cv2.merge(planes), cv2.COLOR_YCrCb2BGR) if image.ndim == 3 else planes[0]


def rows() -> Iterator[Row]:
    colour = next(iter(photos((1280, 720)).values()))
    plain = grey(colour)
    for kind, formula in FORMULAS.items():
        filter = kind()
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
        yield (
            filter.text,
            *(f"{times[n]:.1f} ms, {times[f'{n} peer'] / times[n]:.1f}x" for n in ("grey", "BGR")),
            f"{times['linear']:.1f} ms",
            f"{difference:.2f}",
            verdict(max(times["grey"], times["BGR"], times["linear"]) <= 1000 / 30),
        )


if __name__ == "__main__":
    cv2.setNumThreads(1)
    print(machine())
    print_table(
        "Time a frame, and times as fast as the peer",
        ("Filter", "Grey", "BGR", "BGR in linear light", "Mean difference in codes", "30 fps"),
        rows(),
    )

"""The stencils against their speed targets: 1080p, on one thread, on each tier."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench import _peers
from bench._measuring import Case, interleaved, machine, print_table, verdict
from bench._ours import MISSING_TIERS, TIERS, ours
from bench._pictures import grey, photos

FORMATS: dict[str, Callable[[Pixels], Pixels]] = {
    "grey": grey,
    "BGR": lambda photo: photo,
    "10-bit": lambda photo: grey(photo).astype(np.uint16) * 4,
    "float32": lambda photo: grey(photo).astype(np.float32) / 255,
}


class Target(NamedTuple):
    filter: ac.Filter
    format: str
    peer_name: str
    peer: Callable[[Pixels], Case]
    avx512: float
    avx2: float


def gaussian(sigma: float, format: str, avx512: float, avx2: float) -> Target:
    peer = partial(_peers.gaussian_blur, sigma=sigma)
    return Target(ac.Gaussian(sigma), format, "`GaussianBlur`", peer, avx512, avx2)


def targets() -> Iterator[Target]:
    filter2d = "`filter2D`", _peers.filter2d
    unsharp = "FFmpeg `unsharp`", partial(_peers.ffmpeg, name="unsharp", arguments="5:5:1")
    yield Target(ac.Laplacian(), "grey", *filter2d, 6, 5)
    yield Target(ac.Rational(), "grey", *filter2d, 3, 1.5)
    yield Target(ac.Rational(), "grey", *unsharp, 25, 15)
    yield Target(ac.Rational(), "BGR", *filter2d, 4, 2)
    for sigma in (1, 2, 5):
        yield gaussian(sigma, "grey", 4, 3)
    yield gaussian(20, "grey", 12, 10)
    for format in ("10-bit", "float32"):
        yield Target(ac.Laplacian(), format, *filter2d, 2, 1.5)
        yield Target(ac.Rational(), format, *filter2d, 2, 1.5)
        yield gaussian(1, format, 2, 1.5)


def row(target: Target, pictures: list[Pixels]) -> tuple[str, ...]:
    """The figures of the photo on which the widest tier gains least."""
    runs, bits = [], 10 if target.format == "10-bit" else None
    for image in map(FORMATS[target.format], pictures):
        cases = {tier: ours(target.filter, image, tier, bits=bits) for tier in TIERS}
        cases |= {"peer": target.peer(image), "copy": _peers.copy(image)}
        runs.append(interleaved(cases, 4))
    ms = min(runs, key=lambda run: run["peer"] / run[TIERS[0]])

    def ratio(tier: str) -> str:
        times, wanted = ms["peer"] / ms[tier], getattr(target, tier, None)
        return f"{times:.1f}x" + (f" ({wanted}x, {verdict(times >= wanted)})" if wanted else "")

    name = type(target.filter).__name__
    if isinstance(target.filter, ac.Gaussian):
        name += f" {target.filter.sigma:g}"
    return (
        *(f"{name}, {target.format}", f"{ms[TIERS[0]]:.2f}", f"{ms[TIERS[0]] / ms['copy']:.1f}"),
        *(target.peer_name, f"{ms['peer']:.2f}", *map(ratio, TIERS)),
    )


if __name__ == "__main__":
    pictures = list(photos().values())
    print_table(
        f"Times as fast as the peer ({machine()}; no {', '.join(MISSING_TIERS)})",
        ("Case", "ms", "Copies", "Peer", "ms", *TIERS),
        (row(target, pictures) for target in targets()),
    )

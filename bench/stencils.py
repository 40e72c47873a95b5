"""The stencils against their speed targets: 1080p, on one thread, on each tier."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench import _peers
from bench._measuring import Case, Row, interleaved, machine, print_table, verdict
from bench._ours import MISSING_TIERS, TIERS, ours
from bench._pictures import grey, photos

FORMATS: dict[str, Callable[[Pixels], Pixels]] = {
    "grey": grey,
    "BGR": lambda photo: photo,
    "10-bit": lambda photo: grey(photo).astype(np.uint16) * 4,
    "float32": lambda photo: grey(photo).astype(np.float32) / 255,
    "float32 BGR": lambda photo: photo.astype(np.float32) / 255,
}
USUAL_TIER = "avx2" if "avx2" in TIERS else TIERS[0]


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
    yield Target(ac.Rational(), "grey", *filter2d, 3, 2.5)
    yield Target(ac.Rational(), "grey", *unsharp, 25, 15)
    yield Target(ac.Rational(), "BGR", *filter2d, 4, 2)
    yield Target(ac.Rational(), "float32 BGR", *filter2d, 1.1, 1.1)
    yield gaussian(1, "grey", 4, 3)
    yield gaussian(2, "grey", 4, 4)
    yield gaussian(5, "grey", 6, 6)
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


def by_tier(photo: Pixels) -> Iterator[Row]:
    """Each tier's speed over that of the one that most machines of this kind have."""
    for text in "laplacian", "rational", "gaussian", "gaussian:sigma=20", "auto:effort=low", "auto":
        filter = ac.parse_filter(text)
        ms = interleaved({tier: ours(filter, photo, tier) for tier in TIERS}, 4)
        yield f"`{text}`", *(f"{ms[USUAL_TIER] / ms[tier]:.2g}" for tier in TIERS)


def costs(photo: Pixels) -> Iterator[Row]:
    """What a choice costs, over the same filter without it."""

    def cost(name: str, chosen: Case, plain: Case, most: float) -> Row:
        ms = interleaved({"chosen": chosen, "plain": plain}, 3)
        ratio = ms["chosen"] / ms["plain"]
        return name, f"{ms['chosen']:.1f}", f"{ratio:.1f}x", f"{most}x, {verdict(ratio <= most)}"

    matched = ac.Matched(1, 2)
    for filter in ac.Laplacian(), ac.Rational(), ac.Gaussian(), matched, ac.Auto():
        for format, most in ("grey", 4), ("BGR", 6):
            image, name = FORMATS[format](photo), f"{type(filter).__name__}, {format}"
            linear = ours(ac.Chain(filter, light="linear"), image)
            yield cost(f"{name}, in linear light", linear, ours(filter, image), most)
    deep = ours(matched, FORMATS["10-bit"](photo), bits=10)
    yield cost("Matched, 10-bit", deep, ours(matched, grey(photo)), 1.7)


if __name__ == "__main__":
    pictures = list(photos().values())
    print_table(
        f"Times as fast as the peer ({machine()}; no {', '.join(MISSING_TIERS)})",
        ("Case", "ms", "Copies", "Peer", "ms", *TIERS),
        (row(target, pictures) for target in targets()),
    )
    print_table(f"Speed over {USUAL_TIER}'s, grey", ("Filter", *TIERS), by_tier(grey(pictures[0])))
    print_table("Over the plain 8-bit filter", ("Case", "ms", "Cost", "Most"), costs(pictures[0]))

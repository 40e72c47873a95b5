"""Other sharpeners, each tuned with the originals in hand, which no user can do."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import av
import numpy as np
import pyvips
from PIL import Image, ImageFilter

import acutance as ac
from acutance._pixels import Pixels
from bench._peers import filter_graph, luma_of

Sharpen = Callable[[Pixels], Pixels]

GAINS = 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.3, 1.6, 2, 2.5, 3, 4, 5, 7, 10, 14, 20
SIGMAS = 0.5, 0.6, 0.7, 0.8, 1, 1.2, 1.4, 1.7, 2, 2.5, 3


def climbed(
    choices: Sequence[Sequence[float]], score: Callable[..., float]
) -> tuple[list[float], float]:
    """The best settings and their score. It climbs from a third of the way up, diagonally too,
    until no neighbour is better."""

    def settings_at(at: tuple[int, ...]) -> list[float]:
        return [each[i] for each, i in zip(choices, at, strict=True)]

    score_at = cache(lambda at: score(*settings_at(at)))
    best = tuple(len(each) // 3 for each in choices)
    while True:
        near = (
            range(max(i - 1, 0), min(i + 2, len(each)))
            for each, i in zip(choices, best, strict=True)
        )
        better = max(product(*near), key=score_at)
        if score_at(better) <= score_at(best):
            return settings_at(best), score_at(best)
        best = better


class Peer(NamedTuple):
    apply: Callable[..., Pixels]
    choices: tuple[Sequence[float], ...]

    def tuned(self, score: Callable[[Sharpen], float]) -> Sharpen:
        def with_settings(*settings: float) -> Sharpen:
            return lambda picture: self.apply(picture, *settings)

        best, _ = climbed(self.choices, lambda *settings: score(with_settings(*settings)))
        return with_settings(*best)


def _ffmpeg(picture: Pixels, name: str, arguments: str) -> Pixels:
    graph, frame = filter_graph(picture, name, arguments)
    graph.push(frame)
    result = graph.pull()
    assert isinstance(result, av.VideoFrame)
    return luma_of(result).copy()


def _pillow(picture: Pixels, radius: float, gain: float, threshold: int) -> Pixels:
    mask = ImageFilter.UnsharpMask(radius, round(100 * gain), threshold)
    return np.asarray(Image.fromarray(picture).filter(mask))


def _libvips(picture: Pixels, sigma: float, gain: float, threshold: float) -> Pixels:
    image = pyvips.Image.new_from_array(picture, interpretation="b-w")
    return np.asarray(
        image.sharpen(sigma=sigma, x1=threshold, m1=0, m2=gain, y2=100, y3=100).numpy()
    )


PEERS = {
    "FFmpeg `cas`": Peer(
        lambda picture, strength: _ffmpeg(picture, "cas", str(strength)),
        ([i / 10 for i in range(11)],),
    ),
    "FFmpeg `unsharp`": Peer(
        lambda picture, size, gain: _ffmpeg(picture, "unsharp", f"{size}:{size}:{gain}"),
        (range(3, 15, 2), GAINS[:14]),
    ),
    "Pillow": Peer(_pillow, (SIGMAS, GAINS, (0, 1, 2, 3, 4, 6, 8, 10, 13, 16))),
    "libvips": Peer(_libvips, (SIGMAS, GAINS, (0, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2, 3, 4))),
    "Soft-threshold mask": Peer(
        lambda picture, *settings: ac.sharpen(picture, ac.Gaussian(*settings)),
        (SIGMAS, GAINS, (0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 11)),
    ),
}

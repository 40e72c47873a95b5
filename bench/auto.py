"""Auto: how well it measures, whether it does harm, and how it behaves in a stream."""

from collections.abc import Iterator
from itertools import product
from time import perf_counter

import numpy as np

import acutance as ac
from acutance import measure
from acutance._pixels import Pixels
from bench import _peers
from bench._degrading import Condition, psnr
from bench._measuring import Row, interleaved, machine, print_table, verdict
from bench._ours import ours
from bench._pictures import grey, held_out, photos

BLURS = 0.7, 1.2, 2, 3
FPS = 30


def estimates(originals: list[Pixels]) -> Iterator[Row]:
    for noise in (2, 5, 10, 20):
        cells, noise_errors = [], []
        for blur in BLURS:
            pictures = [
                Condition(blur, noise).applied(each, seed) for seed, each in enumerate(originals)
            ]
            errors = np.array([measure.blur(each) - blur for each in pictures])
            noise_errors += [abs(measure.noise(each) / noise - 1) for each in pictures]
            cells.append(f"{abs(errors).max():.2f} ({np.sum(abs(errors) <= 0.25)})")
        yield noise, f"{100 * max(noise_errors):.0f} %", *cells


def gains(scenes: list[tuple[Pixels, Condition]], frames: int) -> Pixels:
    """By scene and frame: what Auto adds of the scene's own detail, seen from outside."""
    sharpener = ac.Sharpener(ac.Auto())
    found = np.zeros((len(scenes), frames))
    for index, (photo, condition) in enumerate(scenes):
        clean = condition._replace(noise=0).applied(photo)
        detail = (ac.sharpen(clean / 255, ac.Gaussian(condition.blur)) * 255 - clean).ravel()
        for frame in range(frames):
            noisy = Condition(0, condition.noise).applied(clean, frame)
            found[index, frame] = (sharpener(noisy).astype(float) - noisy).ravel() @ detail
    return found


def in_a_stream(originals: list[Pixels]) -> Iterator[Row]:
    conditions = Condition(0.9, 3), Condition(2, 5)
    # Each cut changes the blur, and every second one the photo too.
    found = gains(list(product(originals, conditions)), 5 * FPS)
    settled = np.median(found[:, FPS // 2 :], axis=1, keepdims=True)
    flicker = 100 * (found[:, FPS // 2 :] / settled).std(axis=1).max()
    late = int(np.argmax(abs(found / settled - 1) < 0.1, axis=1).max())
    yield (
        "Gain's deviation on a steady scene, at worst",
        f"{flicker:.1f} %",
        f"2 %, {verdict(flicker < 2)}",
    )
    yield (
        "Frames after a cut until it is within a tenth",
        late,
        f"{FPS // 2}, {verdict(late <= FPS // 2)}",
    )


def harm(originals: list[Pixels]) -> Row:
    worst = min(psnr(ac.sharpen(each, ac.Auto()), each) for each in originals)
    return (
        "A sharp photo's PSNR after Auto, at worst",
        f"{worst:.0f} dB",
        f"40 dB, {verdict(worst > 40)}",
    )


def speeds() -> Iterator[Row]:
    wide = Condition(1.2, 2).applied(grey(next(iter(photos((2400, 1080)).values()))))
    pan = [wide[:, x : x + 1920].copy() for x in (*range(0, 60, 4), *range(60, 0, -4))]
    peer = _peers.ffmpeg(pan[0], "unsharp", "5:5:1")
    ms = interleaved({"ours": ours(ac.Matched(1.2, 2), pan[0]), "peer": peer}, 5)

    # A mean, so that the frames on which it measures count.
    sharpener, out = ac.Sharpener(ac.Auto(), threads=1), np.empty_like(pan[0])
    own = theirs = 0.0
    for _ in range(20):
        started = perf_counter()
        for frame in pan:
            sharpener(frame, out)
        own += perf_counter() - started
        started = perf_counter()
        for _ in pan:
            peer()
        theirs += perf_counter() - started

    for name, time, ratio in (
        ("Matched", ms["ours"], ms["peer"] / ms["ours"]),
        ("Auto on a pan", 1000 * own / (20 * len(pan)), theirs / own),
    ):
        yield (
            f"{name}, times as fast as FFmpeg `unsharp`",
            f"{ratio:.1f}x, {time:.1f} ms",
            f"5x, {verdict(ratio >= 5)}",
        )


if __name__ == "__main__":
    whole = held_out(cropped=False)
    print_table(
        f"Worst errors over {len(whole)} photos; in brackets, those with the blur within 0.25",
        ("Noise", "Its error", *(f"Blur {blur}" for blur in BLURS)),
        estimates(whole),
    )
    rows = [harm(whole), *in_a_stream(whole), *speeds()]
    print_table(f"Auto ({machine()})", ("Figure", "Measured", "Target"), rows)
